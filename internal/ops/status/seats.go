package status

import (
	"os"
	"sync"
)

const (
	seatsPerUser = 16
	seatsInAll   = 64
)

// seats limits the clients being served. Root and the daemon's own user do not compete
// with the rest, so that no other user can keep "slotgate reload" out.
type seats struct {
	mu     sync.Mutex
	byUser map[uint32]int
	taken  int
}

func (s *seats) take(uid uint32) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	trusted := uid == 0 || int(uid) == os.Geteuid()
	if s.byUser[uid] >= seatsPerUser || s.taken >= seatsInAll && !trusted {
		return false
	}
	if s.byUser == nil {
		s.byUser = map[uint32]int{}
	}
	s.byUser[uid]++
	s.taken++
	return true
}

func (s *seats) leave(uid uint32) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.taken--
	if s.byUser[uid]--; s.byUser[uid] == 0 {
		delete(s.byUser, uid)
	}
}
