//go:build faults

package faults

import (
	"bufio"
	"fmt"
	"io"
	"sort"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"slotgate/internal/testrig/testkit"
)

// row is one line of an emulator's trace.
type row struct {
	began  time.Duration
	holder string
	radios string // an initial for each radio's outcome, in upper case if it had no grant
}

func sent(mark byte) bool { return strings.IndexByte("sfSF", mark) >= 0 }
func late(mark byte) bool { return mark <= 'Z' }

func (r row) anySent() bool { return strings.ContainsAny(r.radios, "sfSF") }

// truth is a channel's own record of its slots, which grows while the channel runs.
type truth struct {
	t    *testing.T
	mu   sync.Mutex
	rows []row
}

// follow reads a trace to its end. A killed emulator may leave half a line, which is dropped.
func (tr *truth) follow(trace io.Reader) {
	for lines := bufio.NewReader(trace); ; {
		line, err := lines.ReadString('\n')
		if err != nil {
			return
		}
		fields := strings.Split(strings.TrimSpace(line), ",")
		if began, err := strconv.ParseInt(fields[1], 10, 64); err == nil {
			tr.add(row{time.Duration(began), fields[2], fields[3]})
		}
	}
}

func (tr *truth) add(r row) {
	tr.mu.Lock()
	defer tr.mu.Unlock()
	tr.rows = append(tr.rows, r)
}

func (tr *truth) all() []row {
	tr.mu.Lock()
	defer tr.mu.Unlock()
	return tr.rows[:len(tr.rows):len(tr.rows)]
}

// from returns the slots that began at or after a time, once there are at least n.
func (tr *truth) from(since time.Duration, n int) (rows []row) {
	tr.t.Helper()
	testkit.Eventually(tr.t, "the channel has played more slots", func() bool {
		rows = tr.all()
		rows = rows[sort.Search(len(rows), func(i int) bool { return rows[i].began >= since }):]
		return len(rows) >= n
	})
	return rows
}

// breaches lists the ways in which the slots broke the guarantees to the primary.
func breaches(rows []row) (found []string) {
	collisions := 0
	for slot, r := range rows {
		for i := range len(r.radios) {
			switch mark := r.radios[i]; {
			case !sent(mark):
			case late(mark):
				found = append(found, fmt.Sprintf("slot %d: radio %d sent with no grant", slot, i))
			case slot == 0 || i >= len(rows[slot-1].radios) || rows[slot-1].radios[i]|0x20 == 'b':
				found = append(found, fmt.Sprintf("slot %d: radio %d sent after a busy or unseen slot", slot, i))
			}
		}
		if r.holder == "primary_collision" {
			if collisions++; collisions > bound {
				found = append(found, fmt.Sprintf("slot %d: collision %d of an on period", slot, collisions))
			}
		} else if r.holder != "primary" {
			collisions = 0
		}
	}
	return found
}

func (tr *truth) checkSafety() {
	tr.t.Helper()
	if found := breaches(tr.all()); len(found) > 0 {
		tr.t.Errorf("%d breaches, the first in %s", len(found), found[0])
	}
}

func lateShare(rows []row) float64 {
	lateSlots, all := 0, 0
	for _, r := range rows {
		for i := range len(r.radios) {
			if all++; late(r.radios[i]) {
				lateSlots++
			}
		}
	}
	return float64(lateSlots) / float64(all)
}

// usedShare is P_s.
func usedShare(rows []row) float64 {
	used, free := 0, 0
	for _, r := range rows {
		if !strings.HasPrefix(r.holder, "primary") {
			if free++; r.holder == "secondary" {
				used++
			}
		}
	}
	return float64(used) / float64(free)
}

// awaitGranted returns the first run of n slots, begun at or after a time, in
// which every radio was granted, and how many slots came before it.
func (tr *truth) awaitGranted(since time.Duration, n int) (run []row, before int) {
	tr.t.Helper()
	end := 0
	testkit.Eventually(tr.t, "the radios are granted", func() bool {
		rows := tr.from(since, n)
		for ; end < len(rows) && end-before < n; end++ {
			if lateShare(rows[end:end+1]) > 0 {
				before = end + 1
			}
		}
		run = rows[before:end]
		return len(run) == n
	})
	return run, before
}

// awaitThroughput gives P_s a few runs of granted slots in which to reach a share of the prediction.
func (tr *truth) awaitThroughput(slots int, share float64) {
	tr.t.Helper()
	const tries = 6
	since := now()
	for range tries {
		run, _ := tr.awaitGranted(since, slots)
		if usedShare(run) >= share*predictedPs(tr.t) {
			return
		}
		since = run[slots-1].began + 1
	}
	tr.t.Fatalf("P_s stayed under %g of the prediction in %d runs of %d slots", share, tries, slots)
}

// settle is the check that ends every fault.
func (tr *truth) settle() {
	tr.t.Helper()
	tr.awaitThroughput(1000, 0.9)
	tr.checkSafety()
}

func TestTheCheckerFindsEachKindOfBreach(t *testing.T) {
	hit := row{holder: "primary_collision", radios: "f"}
	idle, busy := row{holder: "idle", radios: "i"}, row{holder: "primary", radios: "b"}
	for want, rows := range map[string][]row{
		"no grant":     {idle, {holder: "secondary", radios: "S"}},
		"after a busy": {busy, hit},
		"collision 4":  {idle, hit, hit, hit, hit},
	} {
		if found := breaches(rows); len(found) != 1 || !strings.Contains(found[0], want) {
			t.Errorf("found %q, want %q", found, want)
		}
	}
}
