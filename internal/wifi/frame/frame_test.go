package frame

import (
	"bytes"
	"encoding/binary"
	"encoding/hex"
	"hash/crc32"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
)

func unhex(text string) []byte {
	b, err := hex.DecodeString(strings.Join(strings.Fields(text), ""))
	if err != nil {
		panic(err)
	}
	return b
}

var (
	sample = Data{
		To: Addr{2, 0, 0, 0, 1, 0}, From: Addr{2, 0, 0, 0, 2, 0}, Sequence: NewSequence(0x304, 16), Slot: 0x0a0b0c0d,
		Ethernet: unhex("020000000100 020000000200 0800 6869"),
	}
	sampleMPDU = unhex(`0800 0000 020000000100 020000000200 02736c6f7467 4030
		aaaa03 000000 88b5 7367 0001 c5182010 0a0b0c0d  020000000100 020000000200 0800 6869  0d1206c1`)
	// The same in the first release's form, with no checksum.
	releasedMPDU = sampleMPDU[:len(sampleMPDU)-checksumSize]
	unchecked    = Data{To: sample.To, From: sample.From, Sequence: sample.Sequence, Slot: sample.Slot, Ethernet: sample.Ethernet, Unchecked: true}
	fcs          = unhex("deadbeef")

	bare = unhex("0000 0800 00000000")
	// TSFT, flags, rate, channel, signal and RX flags, then a signal and an antenna for one chain.
	// The second presence word puts 4 bytes of padding before the TSFT.
	withFCS    = unhex("0000 2400 2f4000a0 20080000 00000000 1122334455667788 10 0c 6c09c000 ce 00 0000 ce00")
	withBadFCS = slices.Concat(withFCS[:24], []byte{0x50}, withFCS[25:])
)

// with returns the sample frame with bytes replaced at an offset.
func with(offset int, replacement ...byte) []byte {
	return slices.Concat(bare, sampleMPDU[:offset], replacement, sampleMPDU[offset+len(replacement):])
}

var captures = map[string]struct {
	packet []byte
	want   Capture
}{
	"received":              {slices.Concat(bare, sampleMPDU), Capture{Kind: Received, Data: sample}},
	"with an FCS":           {slices.Concat(withFCS, sampleMPDU, fcs), Capture{Kind: Received, Data: sample}},
	"released":              {slices.Concat(bare, releasedMPDU), Capture{Kind: Received, Data: unchecked}},
	"released, with an FCS": {slices.Concat(withFCS, releasedMPDU, fcs), Capture{Kind: Received, Data: unchecked}},
	"released, with an FCS that is not claimed": {
		binary.LittleEndian.AppendUint32(slices.Concat(bare, releasedMPDU), crc32.ChecksumIEEE(releasedMPDU)), Capture{Kind: Received, Data: unchecked},
	},
	"with the retry bit": {with(1, 0x08), Capture{Kind: Received, Data: sample}},
	"echo, acknowledged": {
		slices.Concat(unhex("0000 0d00 04800200 0c 00 0000 00"), sampleMPDU), Capture{Kind: Echo, Data: sample, Acked: true},
	},
	"echo, failed": {
		slices.Concat(unhex("0000 0d00 04800200 0c 00 0100 0e"), sampleMPDU), Capture{Kind: Echo, Data: sample, Retries: 14},
	},
	"echo with an MCS and no rate": {
		slices.Concat(unhex("0000 0e00 00800a00 0000 02 070001"), sampleMPDU), Capture{Kind: Echo, Data: sample, Acked: true, Retries: 2},
	},
	"ACK": {slices.Concat(withFCS, unhex("d400 0000 020000000100"), fcs), Capture{Kind: Control, Data: Data{From: sample.To}}},

	"bad FCS":                    {packet: slices.Concat(withBadFCS, sampleMPDU, fcs)},
	"beacon":                     {packet: with(0, 0x80)},
	"encrypted":                  {packet: with(1, 0x40)},
	"from a group":               {packet: with(10, 0x03)},
	"another network":            {packet: with(16, 0x06)},
	"another version":            {packet: with(35, 2)},
	"no Ethernet header":         {packet: slices.Concat(bare, sampleMPDU[:overhead+MinEthernet-1])},
	"too long":                   {packet: slices.Concat(bare, releasedMPDU, make([]byte, MaxEthernet))},
	"empty":                      {},
	"shorter than its FCS":       {packet: slices.Concat(withFCS, []byte{0xd4})},
	"radiotap version 1":         {packet: slices.Concat(unhex("0100 0800 00000000"), sampleMPDU)},
	"radiotap past the end":      {packet: unhex("0000 ffff 00000000")},
	"radiotap shorter than 8":    {packet: slices.Concat(unhex("0000 0400"), sampleMPDU)},
	"endless presence words":     {packet: slices.Concat(unhex("0000 0c00 00000080 00000080"), sampleMPDU)},
	"a field outside its header": {packet: slices.Concat(unhex("0000 0900 00800000 00"), sampleMPDU)},
}

var ignoreRadio = cmpopts.IgnoreFields(Capture{}, "OnAir", "MHz")

func TestRateAndFrequencyAreReadEvenOfADamagedFrame(t *testing.T) {
	// 150 bytes at 6 Mb/s, after a preamble of 20 µs.
	if got := Parse(slices.Concat(withBadFCS, make([]byte, 150))); got.OnAir != 220*time.Microsecond || got.MHz != 2412 {
		t.Errorf("got %+v", got)
	}
}

func TestParse(t *testing.T) {
	for name, test := range captures {
		if diff := cmp.Diff(test.want, Parse(test.packet), ignoreRadio); diff != "" {
			t.Errorf("%s:\n%s", name, diff)
		}
	}
}

func TestInjectionAsksForOneAttempt(t *testing.T) {
	// 54 Mb/s, "keep the sequence number", 0 retries.
	want := slices.Concat(unhex("0000 0d00 04800200 6c 00 1000 00"), sampleMPDU)
	if got := sample.AppendInjection(nil, 54); !bytes.Equal(got, want) {
		t.Errorf("got  %x\nwant %x", got, want)
	}
}

func TestABroadcastWaitsForNoACKAndGetsNone(t *testing.T) {
	d := sample
	d.To = Broadcast
	packet := d.AppendInjection(nil, 6)
	if echo := Parse(packet); packet[10]&txNoAck == 0 || echo.Kind != Echo || echo.Acked {
		t.Errorf("%x gave %+v", packet, echo)
	}
}

func TestAirtime(t *testing.T) {
	// A full frame is 1,570 bytes: 525 symbols of 4 µs at 6 Mb/s, and 59 at 54.
	// An attempt adds 135 µs, and up to 15, then 31, back-off slots of 9 µs.
	for _, test := range []struct {
		rate             Rate
		attempts, micros int
	}{{6, 1, 2100 + 135 + 135}, {54, 1, 236 + 135 + 135}, {6, 2, 2*(2100+135) + 135 + 279}} {
		if got := test.rate.Airtime(MaxEthernet, test.attempts); got != time.Duration(test.micros)*time.Microsecond {
			t.Errorf("%+v: got %v", test, got)
		}
	}
}

// Whatever is taken for a frame of the link must be one that a sender could have built.
func FuzzParse(f *testing.F) {
	for _, test := range captures {
		f.Add(test.packet)
	}
	f.Fuzz(func(t *testing.T, packet []byte) {
		got := Parse(slices.Clip(packet))
		if got.Kind != Received && got.Kind != Echo {
			if got.Ethernet != nil || got.Acked {
				t.Fatalf("got %+v", got)
			}
			return
		}
		if len(got.Ethernet) < MinEthernet || len(got.Ethernet) > MaxEthernet || got.From.IsGroup() || got.Acked && got.Kind != Echo {
			t.Fatalf("got %+v", got)
		}
		mpdu, rebuilt := packet[binary.LittleEndian.Uint16(packet[2:]):], got.AppendInjection(nil, 6)[injectionRadiotap:]
		if !bytes.Equal(mpdu[4:22], rebuilt[4:22]) || !bytes.HasPrefix(mpdu[HeaderSize:], rebuilt[HeaderSize:]) {
			t.Fatalf("%x was read as %x", mpdu, rebuilt)
		}
	})
}

// The sender chooses the frame and the kernel the radiotap header, so no frame may pass for the status of one of ours.
func FuzzAir(f *testing.F) {
	f.Add(sampleMPDU)
	f.Add(sample.AppendInjection(nil, 6))
	f.Fuzz(func(t *testing.T, mpdu []byte) {
		plain := Parse(slices.Concat(bare, mpdu))
		checked := plain.Kind == Received && !plain.Unchecked
		if plain.Kind == Echo || checked && !cmp.Equal(plain, Parse(slices.Concat(withFCS, mpdu, fcs)), ignoreRadio) {
			t.Fatalf("got %+v, or something else with an FCS", plain)
		}
		if damaged := Parse(slices.Concat(withBadFCS, mpdu, fcs)); damaged.Kind != Foreign {
			t.Fatalf("with a bad FCS: %+v", damaged)
		}
	})
}
