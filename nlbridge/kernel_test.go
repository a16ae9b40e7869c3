package nlbridge

import (
	"bytes"
	"context"
	"log/slog"
	"strings"
	"testing"

	"github.com/mdlayher/genetlink"
	"github.com/mdlayher/netlink"
	"golang.org/x/sys/unix"
)

// followFamilies gives these ids in turn to a kernel transport whose every HELLO gets this answer.
// Only make test-kernel has the real module.
func followFamilies(t *testing.T, answer error, ids ...uint16) (dialled []uint16, links int32, log string) {
	t.Helper()
	var logged bytes.Buffer
	server, err := Listen(ServerConfig{RuntimeDir: t.TempDir(), Log: slog.New(slog.NewTextHandler(&logged, nil))}, nil)
	if err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	done := make(chan error)
	go func() { done <- server.Serve(ctx) }()
	defer func() {
		cancel()
		if err := <-done; err != nil {
			t.Error(err)
		}
	}()

	families := make(chan uint16, len(ids))
	for _, id := range ids {
		families <- id
	}
	close(families)
	transport := kernelTransport{server: server, dial: func(family uint16) (socket, error) {
		if dialled = append(dialled, family); answer != nil {
			return socket{}, answer
		}
		return openSocket(unix.NETLINK_USERSOCK)
	}}
	transport.follow(families)
	return dialled, server.linkCount.Load(), logged.String()
}

func TestKernelLinkFollowsTheModule(t *testing.T) {
	// 31 follows 30 with no word of an unload, as after lost notices.
	dialled, links, _ := followFamilies(t, nil, 0, 29, 29, 0, 30, 31)
	if len(dialled) != 3 || dialled[0] != 29 || dialled[1] != 30 || dialled[2] != 31 || links != 1 {
		t.Errorf("dialled %v and kept %d links, want 29, 30, 31 and one link", dialled, links)
	}
}

func TestKernelRefusalIsExplainedOnce(t *testing.T) {
	for answer, advice := range map[unix.Errno]string{
		unix.EPERM:           "lacks CAP_NET_ADMIN",
		unix.EBUSY:           "another daemon",
		unix.EPROTONOSUPPORT: "another version",
		unix.EMFILE:          "too many open files",
	} {
		_, links, log := followFamilies(t, answer, 29, 0, 30)
		if strings.Count(log, advice) != 1 || strings.Count(log, "\n") != 1 || links != 0 {
			t.Errorf("after %v there are %d links, and the log is:\n%s", answer, links, log)
		}
	}
	if _, _, log := followFamilies(t, unix.ENOENT, 29); log != "" {
		t.Errorf("a module that has just gone is no cause for a warning:\n%s", log)
	}
}

func TestKernelFamilyNotices(t *testing.T) {
	for _, c := range []struct {
		command uint8
		name    string
		id      uint16
		ours    bool
	}{
		{unix.CTRL_CMD_NEWFAMILY, "slotgate", 33, true},
		{unix.CTRL_CMD_DELFAMILY, "slotgate", 0, true},
		{unix.CTRL_CMD_NEWMCAST_GRP, "slotgate", 0, false},
		{unix.CTRL_CMD_NEWFAMILY, "nl80211", 0, false},
		{unix.CTRL_CMD_DELFAMILY, "nl80211", 0, false},
	} {
		attrs := netlink.NewAttributeEncoder()
		attrs.String(unix.CTRL_ATTR_FAMILY_NAME, c.name)
		attrs.Uint16(unix.CTRL_ATTR_FAMILY_ID, 33)
		id, ours := familyNotice(genetlink.Message{Header: genetlink.Header{Command: c.command}, Data: encoded(attrs.Encode())})
		if ours != c.ours || ours && id != c.id {
			t.Errorf("%+v gave %d, %v", c, id, ours)
		}
	}
}
