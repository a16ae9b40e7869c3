package status

import "sync"

const (
	clientsPerUser = 16
	clientsInAll   = 64
)

// clientLimit bounds the clients being served. Root and the daemon's own user do not compete
// with the rest, so that no other user can keep "slotgate reload" out.
type clientLimit struct {
	mu     sync.Mutex
	byUser map[uint32]int
	taken  int
}

func (s *clientLimit) take(uid uint32) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.byUser[uid] >= clientsPerUser || s.taken >= clientsInAll && !mayControl(uid) {
		return false
	}
	if s.byUser == nil {
		s.byUser = map[uint32]int{}
	}
	s.byUser[uid]++
	s.taken++
	return true
}

func (s *clientLimit) leave(uid uint32) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.taken--
	if s.byUser[uid]--; s.byUser[uid] == 0 {
		delete(s.byUser, uid)
	}
}
