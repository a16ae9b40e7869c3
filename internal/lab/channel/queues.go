package channel

import "math/rand/v2"

// queueLimit is the most packets that a user holds; further ones are dropped.
const queueLimit = 16

// queues are the packets waiting at each user. At full load there are none to keep.
type queues struct {
	load    float64
	waiting []uint8
	senders []bool
}

func newQueues(load float64, users int) queues {
	if load == 0 || load == 1 {
		return queues{}
	}
	return queues{load, make([]uint8, users), make([]bool, users)}
}

// sending lets this slot's packets arrive, and returns who is allowed to send and has one.
func (q *queues) sending(allowed []bool, random *rand.Rand) []bool {
	if q.waiting == nil {
		return allowed
	}
	for user, may := range allowed {
		if random.Float64() < q.load {
			q.waiting[user] = min(q.waiting[user]+1, queueLimit)
		}
		q.senders[user] = may && q.waiting[user] > 0
	}
	return q.senders[:len(allowed)]
}

func (q *queues) acknowledge(user int) {
	if q.waiting != nil {
		q.waiting[user]--
	}
}
