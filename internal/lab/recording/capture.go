package recording

import (
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/gopacket/gopacket/pcapgo"

	"slotgate/internal/base/printable"
)

const (
	pcapngMagic   = "\n\r\r\n"
	maxFrameBytes = 256 << 10 // as in tcpdump
	assumedMbps   = 6         // the slowest rate of every band
)

var captureMagics = []string{pcapngMagic, "\xd4\xc3\xb2\xa1", "\xa1\xb2\xc3\xd4", "\x4d\x3c\xb2\xa1", "\xa1\xb2\x3c\x4d"}

// capture turns frames into intervals.
type capture struct {
	*reader
	frames, rateless, foreign int
	channels                  map[uint16]bool

	held      transmission // until it is known to have no more frames
	reference uint32
	clock     cardClock
}

// transmission is a frame, or the frames of one A-MPDU.
type transmission struct {
	start         time.Duration
	modulation    modulation
	frames, bytes int
	aggregate     bool
}

func (r *reader) readCapture(in *source) error {
	if r.Threshold != nil {
		return errors.New("it is a capture, in which every frame counts, so leave out --threshold")
	}
	r.kind = "Wi-Fi capture"
	c := capture{reader: r, channels: map[uint16]bool{}}
	packets, link, err := openPackets(in)
	for err == nil {
		err = c.next(packets, link)
	}
	switch {
	case errors.Is(err, io.ErrUnexpectedEOF):
		r.note("The capture is cut short; its whole frames were read.")
	case !errors.Is(err, io.EOF):
		return fmt.Errorf("frame %d: %w", c.frames+c.foreign+1, err)
	}
	return c.finish()
}

// openPackets returns a pcap file's link type. A pcapng file gives one with each packet.
func openPackets(in *source) (gopacket.ZeroCopyPacketDataSource, layers.LinkType, error) {
	if startsWith(in.Reader, pcapngMagic) {
		packets, err := pcapgo.NewNgReader(in, pcapgo.NgReaderOptions{WantMixedLinkType: true})
		return packets, 0, err
	}
	packets, err := pcapgo.NewReader(in)
	if err != nil {
		return nil, 0, err
	}
	packets.SetSnaplen(maxFrameBytes)
	return packets, packets.LinkType(), nil
}

func (c *capture) next(packets gopacket.ZeroCopyPacketDataSource, link layers.LinkType) error {
	packet, info, err := packets.ZeroCopyReadPacketData()
	if err != nil {
		return err
	}
	if len(info.AncillaryData) > 0 {
		link, _ = info.AncillaryData[0].(layers.LinkType)
	}
	switch seconds := info.Timestamp.Unix(); {
	case link != layers.LinkTypeIEEE80211Radio:
		c.foreign++
		return nil
	case info.Length > maxFrameBytes:
		return fmt.Errorf("it claims %d bytes, past the limit of %d; the file is damaged", info.Length, maxFrameBytes)
	case seconds < 0 || seconds > int64(maxTime/time.Second):
		return errors.New("it has no time stamp from 1970 to 2096; the file is damaged, or was saved without times")
	}
	header := parseFrameHeader(packet)
	return c.take(&header, c.clock.refine(time.Duration(info.Timestamp.UnixNano()), &header), info.Length)
}

func (c *capture) take(header *frameHeader, at time.Duration, length int) error {
	reference, aggregate := header.aggregate()
	// Some drivers give every A-MPDU the same number, but none lasts this long.
	const longestAggregate = 10 * time.Millisecond
	if !aggregate || !c.held.aggregate || reference != c.reference || (at-c.held.start).Abs() > longestAggregate {
		if err := c.release(); err != nil {
			return err
		}
		c.held, c.reference = transmission{start: at, aggregate: aggregate}, reference
	}
	if m := modulationOf(header); m != (modulation{}) {
		c.held.modulation = m
	}
	if aggregate {
		const delimiter = 4
		c.held.bytes += -c.held.bytes&3 + delimiter
	}
	c.held.bytes += header.frameBytes(length)
	c.held.frames++
	c.frames++
	c.channels[header.megahertz()] = true
	return nil
}

func (c *capture) release() error {
	held := c.held
	if held.frames == 0 {
		return nil
	}
	if held.modulation == (modulation{}) {
		held.modulation = legacy(assumedMbps, false)
		c.rateless += held.frames
	}
	return c.add(held.start, held.start+held.modulation.airtime(held.bytes))
}

func (c *capture) finish() error {
	if c.frames == 0 && c.foreign > 0 {
		return errors.New("its packets have no radiotap header, so their airtime is unknown; capture in monitor mode, as with 'tcpdump -I -y IEEE802_11_RADIO'")
	}
	err := c.release()
	if c.rateless > 0 {
		c.note("%d of %s had no rate, and counted at %d Mb/s.", c.rateless, printable.Count(c.frames, "frame"), assumedMbps)
	} else {
		c.note("0 of %s had no rate.", printable.Count(c.frames, "frame"))
	}
	if c.foreign > 0 {
		c.note("Left out: %s with no radiotap header.", printable.Count(c.foreign, "packet"))
	}
	if delete(c.channels, 0); len(c.channels) > 1 {
		c.note("The frames are from %d frequencies, and all counted as one channel.", len(c.channels))
	}
	return err
}
