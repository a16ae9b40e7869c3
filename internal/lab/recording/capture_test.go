package recording

import (
	"bytes"
	"encoding/binary"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/gopacket/gopacket/pcapgo"

	"slotgate/internal/wifi/radiotap"
)

// frame has radiotap fields, spelt out with their padding, and so many bytes less the FCS.
type frame struct {
	at      time.Duration
	present uint32
	fields  string
	bytes   int
}

func atRate(at time.Duration, halfMbps byte, bytes int) frame {
	return frame{at, 1 << radiotap.Rate, string([]byte{halfMbps}), bytes}
}

// captured keeps only the headers, as a short snap length does.
func captured(t testing.TB, ng bool, link layers.LinkType, frames ...frame) string {
	t.Helper()
	var file bytes.Buffer
	old := pcapgo.NewWriterNanos(&file)
	write, flush := old.WritePacket, func() error { return nil }
	if ng {
		w, _ := pcapgo.NewNgWriter(&file, link)
		write, flush = w.WritePacket, w.Flush
	} else {
		_ = old.WriteFileHeader(128, link)
	}
	for _, f := range frames {
		header := append(binary.LittleEndian.AppendUint32([]byte{0, 0, byte(8 + len(f.fields)), 0}, f.present), f.fields...)
		info := gopacket.CaptureInfo{Timestamp: time.Unix(1_700_000_000, 0).Add(f.at), CaptureLength: len(header), Length: len(header) + f.bytes}
		if err := write(info, header); err != nil {
			t.Fatal(err)
		}
	}
	if err := flush(); err != nil {
		t.Fatal(err)
	}
	return file.String()
}

const radio = layers.LinkTypeIEEE80211Radio

var microSlots = Options{Slot: time.Microsecond}

func TestAirtimeFollowsLengthAndRate(t *testing.T) {
	const flagsAndRate, mcs, vht, extendedChannel = 1<<radiotap.Flags | 1<<radiotap.Rate, 1 << radiotap.MCS, 1 << radiotap.VHT, 1 << 18
	// A frame of 1000 bytes is 8000 bits, and 8022 with OFDM's service and tail.
	for name, c := range map[string]struct {
		frame
		microseconds uint64
	}{
		"b, 1 Mb/s":                {atRate(0, 2, 996), 192 + 8000},
		"b, 11 Mb/s, short, FCS":   {frame{0, flagsAndRate, "\x12\x16", 1000}, 96 + 728},
		"a, 6 Mb/s":                {atRate(0, 12, 996), 20 + 4*335},
		"g, 54 Mb/s":               {atRate(0, 108, 996), 20 + 4*38},
		"n, MCS 7":                 {frame{0, mcs, "\x07\x00\x07", 996}, 36 + 4*31},
		"n, MCS 15, 40 MHz, short": {frame{0, mcs, "\x07\x05\x0f", 996}, 40 + 29},
		"n, from macOS":            {frame{0, extendedChannel | mcs, "12345678\x07\x00\x07", 996}, 36 + 4*31},
		"n, two presence words":    {frame{0, 1<<31 | mcs, "\x00\x00\x00\x00\x07\x00\x07", 996}, 36 + 4*31},
		"ac, MCS 0":                {frame{0, vht, "\x44\x00\x00\x00\x01\x00\x00\x00\x00\x00\x00\x00", 996}, 40 + 4*309},
		"ac, MCS 9 × 2, 80 MHz":    {frame{0, vht, "\x44\x00\x00\x04\x92\x00\x00\x00\x00\x00\x00\x00", 996}, 44 + 4*3},
	} {
		for _, ng := range []bool{false, true} {
			got := wantBursts(t, name, captured(t, ng, radio, c.frame), microSlots, Burst{0, c.microseconds})
			if !slices.Equal(got.Notes, []string{"0 of 1 frame had no rate."}) {
				t.Errorf("%s: the notes are %q", name, got.Notes)
			}
		}
	}
}

func TestAnAggregateIsOneTransmission(t *testing.T) {
	part := func(at time.Duration, reference string) frame {
		return frame{at, 1<<radiotap.MCS | 1<<radiotap.AMPDU, "\x07\x00\x07\x00" + reference + "\x00\x00\x00\x00\x00\x00\x00", 996}
	}
	file := captured(t, false, radio, part(0, "\x01"), part(0, "\x01"), part(5*usec, "\x01"), part(1000*usec, "\x02"))
	wantBursts(t, "A-MPDU", file, microSlots, Burst{0, 36 + 4*93}, Burst{1000, 36 + 4*31})
}

func TestTheCardsClockRefinesTheHosts(t *testing.T) {
	stamped := func(host time.Duration, card uint64) frame {
		return frame{host, 1<<radiotap.TSFT | 1<<radiotap.Rate, string(binary.LittleEndian.AppendUint64(nil, card)) + "\x6c", 10}
	}
	file := captured(t, true, radio, stamped(0, 5000), stamped(3000*usec, 6000), stamped(4000*usec, 6000), stamped(time.Second, 7))
	wantBursts(t, "TSFT", file, microSlots, Burst{0, 24}, Burst{1000, 24}, Burst{4000, 24}, Burst{1_000_000, 24})
}

func TestACaptureSaysWhatItLacks(t *testing.T) {
	for _, ng := range []bool{false, true} {
		file := captured(t, ng, radio, atRate(0, 12, 996), frame{at: 5 * time.Millisecond, bytes: 996}, atRate(time.Second, 12, 996))
		got := wantBursts(t, "cut short", zipped(file[:len(file)-3]), Options{}, Burst{0, 2}, Burst{5, 2})
		if notes := strings.Join(got.Notes, " "); !strings.Contains(notes, "1 of 2 frames had no rate") || !strings.Contains(notes, "cut short") {
			t.Errorf("the notes are %q", notes)
		}
		wantRefusal(t, captured(t, ng, layers.LinkTypeEthernet, atRate(0, 12, 996)), Options{}, "monitor mode")
		wantRefusal(t, captured(t, ng, radio), Options{}, "no bursts")
		wantRefusal(t, captured(t, ng, radio, atRate(0, 12, 1<<30)), Options{}, "frame 1: it claims")
		wantRefusal(t, file, Options{Threshold: new(-80.0)}, "leave out --threshold")
	}
}
