package nlbridge

import (
	"bytes"
	"encoding/binary"
	"encoding/hex"
	"encoding/json"
	"os"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"slotgate/histories"
	"slotgate/histories/learning"
)

type hexBytes []byte

func (h *hexBytes) UnmarshalText(text []byte) (err error) {
	*h, err = hex.DecodeString(string(text))
	return err
}

type vectorFields struct {
	Radio, Lookahead, Late, Port, Reason uint32
	Name, Text                           string
	SlotNs                               uint64 `json:"slot_ns"`
	Slot                                 uint64
	State                                uint8
	CommonSlots                          uint8 `json:"common_slots"`
	Outcomes, Sources, Table, Masks      hexBytes
}

type vectorMessage struct {
	Name, Command string
	Fields        vectorFields
	Hex           hexBytes
	Canonical     bool
}

type vectors struct {
	Messages, Invalid []vectorMessage
	SlotHashes        []struct {
		Slot uint64
		C    float64
	} `json:"slot_hashes"`
	Gates []struct {
		Name  string
		Start uint64
		Steps []struct {
			vectorFields
			Op, Verdict string
			Outcome     histories.Outcome
			Accepted    bool
		}
	}
}

func loadVectors(t testing.TB) vectors {
	t.Helper()
	if binary.NativeEndian.Uint16([]byte{1, 0}) != 1 {
		t.Fatal("the vectors are little-endian, and this host is not")
	}
	text, err := os.ReadFile("testdata/vectors.json")
	if err != nil {
		t.Fatal(err)
	}
	var v vectors
	if err := json.Unmarshal(text, &v); err != nil {
		t.Fatal(err)
	}
	if len(v.Messages) == 0 || len(v.Invalid) == 0 || len(v.Gates) == 0 || len(v.SlotHashes) == 0 {
		t.Fatal("a section of the vectors is empty")
	}
	return v
}

var commandsByName = map[string]command{
	"hello": cmdHello, "welcome": cmdWelcome, "attach": cmdAttach, "report": cmdReport,
	"grant": cmdGrant, "detach": cmdDetach, "refuse": cmdRefuse,
}

func (v vectorMessage) decoded() message {
	f := v.Fields
	return message{
		command: commandsByName[v.Command], state: f.State, radio: f.Radio, lookahead: f.Lookahead, late: f.Late,
		port: f.Port, reason: reason(f.Reason), slotNs: f.SlotNs, slot: f.Slot, name: []byte(f.Name),
		outcomes: f.Outcomes, table: f.Table, masks: f.Masks, text: []byte(f.Text),
		sources: f.Sources, commonSlots: f.CommonSlots == 1,
	}
}

type textError string

func (e textError) Error() string { return string(e) }

func encode(m message) []byte {
	switch m.command {
	case cmdHello:
		return helloMessage(userMessageType)
	case cmdWelcome:
		return welcomeMessage(m.port)
	case cmdAttach:
		info := RadioInfo{Name: string(m.name), Slot: time.Duration(m.slotNs), Lookahead: int(m.lookahead), CommonSlots: m.commonSlots}
		return attachMessage(m.radio, info, m.slot)
	case cmdReport:
		return appendReport(nil, m.radio, m.slot, m.outcomes, m.sources, m.late)
	case cmdGrant:
		grant := m.grant()
		return appendGrant(nil, userMessageType, m.radio, &grant)
	case cmdDetach:
		return detachMessage(m.radio)
	default:
		return refuseMessage(userMessageType, m.radio, m.reason, textError(m.text))
	}
}

func TestVectorsDecodeAndEncode(t *testing.T) {
	for _, v := range loadVectors(t).Messages {
		var got message
		if rest, err := got.decode(v.Hex, userMessageType); err != nil || len(rest) != 0 {
			t.Errorf("%s: %v, with %d bytes left", v.Name, err, len(rest))
		}
		if diff := cmp.Diff(v.decoded(), got, cmp.AllowUnexported(message{}), cmpopts.EquateEmpty()); diff != "" {
			t.Errorf("%s decodes wrongly:\n%s", v.Name, diff)
		}
		if wire := encode(v.decoded()); v.Canonical && !bytes.Equal(wire, v.Hex) {
			t.Errorf("%s encodes as %x, want %x", v.Name, wire, v.Hex)
		}
	}
}

func TestInvalidVectorsAreRefused(t *testing.T) {
	for _, v := range loadVectors(t).Invalid {
		var m message
		if _, err := m.decode(v.Hex, userMessageType); err == nil {
			t.Errorf("%s was accepted", v.Name)
		}
	}
}

func TestSlotHashVectors(t *testing.T) {
	for _, v := range loadVectors(t).SlotHashes {
		if got := learning.SlotHash(v.Slot); got != v.C {
			t.Errorf("c(%d) is %v, want %v", v.Slot, got, v.C)
		}
	}
}

func TestGateVectors(t *testing.T) {
	verdicts := map[Verdict]string{NoGrant: "no_grant", Wait: "wait", Transmit: "transmit"}
	for _, run := range loadVectors(t).Gates {
		var gate Gate
		gate.Reset(run.Start)
		for i, step := range run.Steps {
			switch step.Op {
			case "record":
				gate.Record(step.Slot, step.Outcome)
			case "decide":
				if got := verdicts[gate.Decide(step.Slot)]; got != step.Verdict {
					t.Errorf("%s, step %d: %s, want %s", run.Name, i, got, step.Verdict)
				}
			default:
				err := gate.Accept(&Grant{First: step.Slot, State: step.State, Table: step.Table, Masks: step.Masks})
				if (err == nil) != step.Accepted {
					t.Errorf("%s, step %d: error %v, want accepted %v", run.Name, i, err, step.Accepted)
				}
			}
		}
	}
}

func TestManualShowsTheTrueBytes(t *testing.T) {
	manual, err := os.ReadFile("../docs/protocol.md")
	if err != nil {
		t.Fatal(err)
	}
	shown := map[string]string{}
	for _, block := range regexp.MustCompile("(?s)```hex (\\w+)\n(.*?)```").FindAllStringSubmatch(string(manual), -1) {
		shown[block[1]] = strings.Join(strings.Fields(regexp.MustCompile("#.*").ReplaceAllString(block[2], "")), "")
	}
	want := map[string]string{}
	for _, v := range loadVectors(t).Messages {
		if shown[v.Name] != "" {
			want[v.Name] = hex.EncodeToString(encode(v.decoded()))
		}
	}
	if diff := cmp.Diff(want, shown); diff != "" || len(shown) == 0 {
		t.Errorf("the manual shows %d examples:\n%s", len(shown), diff)
	}
}
