package nlbridge

import (
	"bytes"
	"errors"
	"fmt"
	"maps"
	"os"
	"os/user"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/sys/unix"
)

func TestBadMessagesAreCountedAndDisturbNobody(t *testing.T) {
	server := startServer(t, t.TempDir())
	bystander := newTestRadio(t, server.dir, "bystander")
	bystander.run(5)
	peer := openRawLink(t, server.dir)
	peer.attach(1, "rogue", 100)
	peer.expect(cmdGrant)
	peer.report(1, 100, 0, 0)
	peer.expect(cmdGrant)

	invalid := loadVectors(t).Invalid
	for _, v := range invalid {
		peer.say(v.Hex)
	}
	peer.say(welcomeMessage(1))
	peer.say(make([]byte, maxDatagram+1))
	peer.report(1, 100, 0, 0) // repeated
	peer.report(1, 101, 0, 0) // overlapping
	peer.attach(1, "again", 0)
	peer.report(2, 100, 0)
	peer.expectRefusal(2, reasonUnknownRadio)
	peer.attach(3, "bad\nname", 0)
	peer.expectRefusal(3, reasonInvalid)
	peer.attach(4, "bystander", 0)
	peer.expectRefusal(4, reasonNameInUse)
	peer.report(1, 105, 1)
	if grant := peer.expect(cmdGrant); grant.slot != 106 {
		t.Errorf("the grant after a gap starts at slot %d", grant.slot)
	}

	got := server.Refused()
	maps.DeleteFunc(got, func(_ string, count uint64) bool { return count == 0 })
	want := map[string]uint64{
		// The WELCOME is malformed too, and one of the vectors counts under version.
		"malformed": uint64(len(invalid)), "version": 1, "oversized": 1, "out_of_order": 3,
		"unknown_radio": 1, "invalid": 1, "name_in_use": 1,
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
	if rogue := server.session("rogue"); len(rogue.outcomes) != 3 || rogue.missing != 3 {
		t.Errorf("the rogue's session took %v, with %d missing", rogue.outcomes, rogue.missing)
	}
	bystander.run(5)
	eventually(t, "the bystander's one session has all its slots", func() bool {
		return len(server.session("bystander").outcomes) == 10
	})
}

func TestAGoodMessageAfterABadOneIsServed(t *testing.T) {
	peer := openRawLink(t, startServer(t, t.TempDir()).dir)
	peer.attach(1, "a", 0)
	peer.expect(cmdGrant)
	peer.say(appendReport(appendReport(nil, 1, 0, []byte{9}, nil, 0), 1, 0, []byte{0}, nil, 0))
	if grant := peer.expect(cmdGrant); grant.slot != 1 {
		t.Errorf("the grant starts at slot %d", grant.slot)
	}
}

func TestAHelloOfAnotherVersionIsToldSo(t *testing.T) {
	peer := dialListener(t, startServer(t, t.TempDir()).dir)
	hello := helloMessage(userMessageType)
	hello[unix.NLMSG_HDRLEN+1] = 2
	peer.say(hello)
	peer.expectRefusal(0, reasonVersion)
}

func TestNobodyElseCanSendToEitherEndOfALink(t *testing.T) {
	server := startServer(t, t.TempDir())
	peer := dialListener(t, server.dir)
	peer.say(helloMessage(userMessageType))
	linkPort := peer.expect(cmdWelcome).port
	third := dialListener(t, server.dir)
	for _, port := range []uint32{linkPort, peer.port} {
		if err := third.sendTo(port, detachMessage(1)); !errors.Is(err, unix.ECONNREFUSED) {
			t.Errorf("sending to port %d: %v", port, err)
		}
	}
}

func TestARadioThatReportsTooOftenIsDetached(t *testing.T) {
	server := startServer(t, t.TempDir())
	peer := openRawLink(t, server.dir)
	peer.attach(1, "hasty", 0)
	slot := uint64(0)
	eventually(t, "it is detached", func() bool {
		var batch []byte
		for range 300 {
			batch = appendReport(batch, 1, slot, []byte{0}, nil, 0)
			slot++
		}
		peer.say(batch)
		return server.session("hasty").detached == "it reports too often"
	})
}

func TestALinkThatFloodsIsClosed(t *testing.T) {
	server := startServer(t, t.TempDir())
	peer := openRawLink(t, server.dir)
	junk := bytes.Repeat(welcomeMessage(1), 500)
	eventually(t, "it is closed", func() bool { return errors.Is(peer.send(junk), unix.ECONNREFUSED) })
	if server.Refused()["rate"] != 1 {
		t.Errorf("refused: %v", server.Refused())
	}
}

func TestOneRadioPastTheLimitIsRefused(t *testing.T) {
	peer := openRawLink(t, startServer(t, t.TempDir()).dir)
	for batch := range slices.Chunk(make([]int, MaxRadios), 64) {
		for range batch {
			peer.lastID++
			peer.attach(peer.lastID, fmt.Sprint("r", peer.lastID), 0)
		}
		for range batch {
			peer.expect(cmdGrant)
		}
	}
	peer.attach(MaxRadios+1, "one too many", 0)
	peer.expectRefusal(MaxRadios+1, reasonFull)
}

func TestARuntimeDirectoryHoldsOneDaemon(t *testing.T) {
	server := startServer(t, t.TempDir())
	if _, err := Listen(ServerConfig{RuntimeDir: server.dir}, nil); err == nil || !strings.Contains(err.Error(), "another daemon") {
		t.Errorf("a second daemon: %v", err)
	}
	if err := server.Ping(t.Context()); err != nil {
		t.Error(err)
	}
	server.stop()
	if _, err := os.Stat(filepath.Join(server.dir, portFileName)); !errors.Is(err, os.ErrNotExist) {
		t.Errorf("the port file after a stop: %v", err)
	}
	if server.Ping(t.Context()) == nil {
		t.Error("a stopped slot path answers")
	}
}

func TestWhoMayAttach(t *testing.T) {
	rootGroup, err := user.LookupGroupId("0")
	if err != nil {
		t.Fatal(err)
	}
	const daemon, other = 60001, 60002
	for _, c := range []struct {
		uid, gid uint32
		group    string
		admitted bool
	}{
		{0, other, "", true},
		{daemon, other, "", true},
		{other, daemon, "", false},
		{other, 0, rootGroup.Name, true},
		{other, other, "60002", true},
		{other, other, rootGroup.Name, false},
		{other, other, "no-such-group", false},
	} {
		if err := denial(sender{uid: c.uid, gid: c.gid}, daemon, c.group); (err == nil) != c.admitted {
			t.Errorf("%+v: %v", c, err)
		}
	}
	if !inGroup(sender{uid: 0, gid: other}, rootGroup.Name) {
		t.Error("membership in the user database does not count")
	}
}
