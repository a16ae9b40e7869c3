package nlbridge

import (
	"errors"
	"fmt"
	"os"
	"os/user"
	"slices"
	"strconv"
	"sync"
	"time"
)

const maxHellosPerSecond = 5000

var errHelloRate = errors.New("over 5000 HELLOs in a second from one user; wait between tries")

// admission decides who may open a link. Verdicts last a second, so that a
// flood cannot make it read the user database for every message.
type admission struct {
	mu      sync.Mutex
	group   string
	since   time.Time
	callers map[[2]uint32]*caller // by uid and gid
}

type caller struct {
	denial error
	hellos int
}

func (a *admission) setGroup(group string) {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.group, a.callers = group, nil
}

func (a *admission) check(from sender) (reason, error) {
	a.mu.Lock()
	defer a.mu.Unlock()
	if a.callers == nil || time.Since(a.since) > time.Second {
		a.callers, a.since = map[[2]uint32]*caller{}, time.Now()
	}
	key := [2]uint32{from.uid, from.gid}
	c := a.callers[key]
	if c == nil {
		c = &caller{denial: denial(from, uint32(os.Getuid()), a.group)}
		a.callers[key] = c
	}
	if c.hellos++; c.hellos > maxHellosPerSecond {
		return reasonRate, errHelloRate
	}
	return reasonDenied, c.denial
}

// denial says why a sender may not attach radios, or is nil.
func denial(from sender, daemonUID uint32, group string) error {
	switch {
	case from.uid == 0, from.uid == daemonUID:
		return nil
	case group == "":
		return fmt.Errorf("uid %d may not attach radios; run as the daemon's user, or set group in its config", from.uid)
	case inGroup(from, group):
		return nil
	}
	return fmt.Errorf("uid %d may not attach radios; add that user to the group %q", from.uid, group)
}

// inGroup goes by the sender's gid and the user database, as netlink does not pass on supplementary groups.
func inGroup(from sender, name string) bool {
	gid := name
	if group, err := user.LookupGroup(name); err == nil {
		gid = group.Gid
	}
	if gid == strconv.FormatUint(uint64(from.gid), 10) {
		return true
	}
	account, err := user.LookupId(strconv.FormatUint(uint64(from.uid), 10))
	if err != nil {
		return false
	}
	gids, _ := account.GroupIds()
	return slices.Contains(gids, gid)
}
