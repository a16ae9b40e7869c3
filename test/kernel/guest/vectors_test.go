//go:build kernel

package guest

import (
	"encoding/hex"
	"encoding/json"
	"errors"
	"slices"
	"strings"
	"testing"

	"golang.org/x/sys/unix"

	"slotgate/nlbridge"
)

type hexBytes []byte

func (b *hexBytes) UnmarshalText(text []byte) (err error) {
	*b, err = hex.AppendDecode(nil, text)
	return err
}

type datagramVector struct {
	Name, Command string
	Hex           hexBytes
}

type gateStep struct {
	Op, Verdict    string
	Slot           uint64
	State, Outcome uint8
	Table, Masks   hexBytes
	Accepted       bool
}

type vectorFile struct {
	Messages, Invalid []datagramVector
	Gates             []struct {
		Name  string
		Start uint64
		Steps []gateStep
	}
}

func vectors(t testing.TB) (file vectorFile) {
	t.Helper()
	must(t, json.Unmarshal([]byte(readFile(t, "/root/vectors.json")), &file))
	if len(file.Messages) == 0 || len(file.Invalid) == 0 || len(file.Gates) == 0 {
		t.Fatal("vectors.json lacks a section")
	}
	return file
}

func vector(t testing.TB, name string) []byte {
	t.Helper()
	messages := vectors(t).Messages
	i := slices.IndexFunc(messages, func(v datagramVector) bool { return v.Name == name })
	if i < 0 {
		t.Fatalf("vectors.json has no message %q", name)
	}
	return messages[i].Hex
}

func TestGateVectors(t *testing.T) {
	loadProbe(t)
	daemon := linkedPeer(t)
	verdicts := map[string]nlbridge.Verdict{"no_grant": nlbridge.NoGrant, "wait": nlbridge.Wait, "transmit": nlbridge.Transmit}
	for _, run := range vectors(t).Gates {
		t.Run(run.Name, func(t *testing.T) {
			radio, id := patientProbe(t, run.Start), daemon.nextAttach()
			for i, step := range run.Steps {
				switch step.Op {
				case "record":
					radio.do("record %d %d", step.Slot, step.Outcome)
				case "decide":
					radio.expect(step.Slot, verdicts[step.Verdict])
				default:
					err := daemon.ask(grantMessage(t, id, nlbridge.Grant{First: step.Slot, State: step.State, Table: step.Table, Masks: step.Masks}))
					if (err == nil) != step.Accepted {
						t.Fatalf("step %d: the grant's answer is %v, want accepted = %v", i, err, step.Accepted)
					}
				}
			}
		})
	}
}

func TestSendsTheVectorsBytes(t *testing.T) {
	loadProbe(t)
	daemon := linkedPeer(t)
	radio, err := tryProbe(t, "wlan0", 1e6, 4, 100)
	must(t, err)
	radio.do("record 100 1\nrecord 101 0")
	daemon.expect(vector(t, "attach"))
	daemon.expect(vector(t, "report"))
	must(t, radio.file.Close())
	daemon.expect(vector(t, "detach"))

	_, err = tryProbe(t, "ραδιο.1", 10e9, 1024, 0)
	must(t, err)
	daemon.expect(vector(t, "attach_utf8"))

	const first = 1<<40 + 1
	radio, err = tryProbe(t, "late", 10e9, 4, first)
	must(t, err)
	late := vector(t, "report_late")
	native.PutUint32(late[radioOffset:], daemon.nextAttach()) // the module numbers its radios itself
	radio.do("decide %[1]d\nrecord %[1]d 0\ndecide %[2]d\nrecord %[2]d 1\nrecord %d 2\nrecord %d 3\nrecord %d 4",
		first, first+1, first+2, first+3, first+4)
	daemon.expect(late)
}

func TestTakesTheVectorsMessages(t *testing.T) {
	for _, message := range vectors(t).Messages {
		t.Run(message.Name, func(t *testing.T) {
			switch message.Command {
			case "grant":
				daemon, radio := attachedProbe(t)
				must(t, daemon.ask(message.Hex))
				radio.expect(grantedSlot, nlbridge.Transmit)
			case "hello", "refuse":
				daemon, radio := grantedProbe(t)
				must(t, daemon.ask(message.Hex))
				radio.expect(grantedSlot, nlbridge.NoGrant)
			default:
				load(t, "slotgate", "")
				expectAnswer(t, linkedPeer(t).ask(message.Hex), unix.EOPNOTSUPP)
			}
		})
	}
}

func TestDropsTheInvalidVectors(t *testing.T) {
	daemon, radio := attachedProbe(t)
	for _, invalid := range vectors(t).Invalid {
		err := daemon.ask(invalid.Hex)
		// These would mean that the message was taken for well formed.
		if err == nil || errors.Is(err, unix.ESTALE) || errors.Is(err, unix.ENODEV) {
			t.Errorf("%s: the answer is %v", invalid.Name, err)
		}
		if strings.HasPrefix(invalid.Name, "grant_") && errors.Is(err, errNoAnswer) {
			t.Errorf("%s never reached the module", invalid.Name)
		}
		radio.expect(grantedSlot, nlbridge.NoGrant)
	}
	must(t, daemon.ask(vector(t, "grant")))
	radio.expect(grantedSlot, nlbridge.Transmit)
}

func expectAnswer(t testing.TB, got, want error) {
	t.Helper()
	if !errors.Is(got, want) {
		t.Errorf("the answer is %v, want %v", got, want)
	}
}
