package nlbridge

import (
	"context"
	"errors"
	"os"
	"slices"

	"github.com/mdlayher/genetlink"
	"github.com/mdlayher/netlink"
	"golang.org/x/sys/unix"
)

const kernelFamily = "slotgate"

// watchFamily sends the id of the module's family, or 0 while there is none: at
// the start, and whenever it may have changed. It sleeps in between.
func watchFamily(ctx context.Context, ids chan<- uint16) error {
	for {
		// After lost notices, start afresh: those still queued are out of date.
		if err := watchFamilyOnce(ctx, ids); !errors.Is(err, unix.ENOBUFS) {
			return err
		}
	}
}

func watchFamilyOnce(ctx context.Context, ids chan<- uint16) error {
	notices, err := subscribeToFamilies()
	if err != nil {
		return err
	}
	defer notices.Close()
	defer context.AfterFunc(ctx, func() { _ = notices.Close() })()

	// Asking after subscribing leaves no moment in which a load goes unseen.
	id, err := lookUpFamily()
	if err != nil {
		return err
	}
	ids <- id
	for {
		messages, _, err := notices.Receive()
		if err != nil {
			return err
		}
		for _, m := range messages {
			if id, ours := familyNotice(m); ours {
				ids <- id
			}
		}
	}
}

func subscribeToFamilies() (*genetlink.Conn, error) {
	conn, err := genetlink.Dial(nil)
	if err != nil {
		return nil, err
	}
	if err := joinNotifyGroup(conn); err != nil {
		_ = conn.Close()
		return nil, err
	}
	return conn, nil
}

func joinNotifyGroup(conn *genetlink.Conn) error {
	control, err := conn.GetFamily("nlctrl")
	if err != nil {
		return err
	}
	i := slices.IndexFunc(control.Groups, func(g genetlink.MulticastGroup) bool { return g.Name == "notify" })
	if i < 0 {
		return errors.New("this kernel does not announce generic netlink families")
	}
	return conn.JoinGroup(control.Groups[i].ID)
}

// lookUpFamily has a socket of its own, where no notice can pass for the answer.
func lookUpFamily() (uint16, error) {
	conn, err := genetlink.Dial(nil)
	if err != nil {
		return 0, err
	}
	defer conn.Close()
	family, err := conn.GetFamily(kernelFamily)
	if errors.Is(err, os.ErrNotExist) {
		return 0, nil
	}
	return family.ID, err
}

// familyNotice reports whether m says that the module's family came, with its id, or went.
func familyNotice(m genetlink.Message) (id uint16, ours bool) {
	attrs, err := netlink.NewAttributeDecoder(m.Data)
	if err != nil {
		return 0, false
	}
	for attrs.Next() {
		switch attrs.Type() {
		case unix.CTRL_ATTR_FAMILY_NAME:
			ours = attrs.String() == kernelFamily
		case unix.CTRL_ATTR_FAMILY_ID:
			id = attrs.Uint16()
		}
	}
	if m.Header.Command == unix.CTRL_CMD_DELFAMILY {
		return 0, ours
	}
	return id, ours && m.Header.Command == unix.CTRL_CMD_NEWFAMILY
}
