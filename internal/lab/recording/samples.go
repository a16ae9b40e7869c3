package recording

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"slotgate/internal/base/printable"
)

// sampleFormat is a SigMF datatype.
type sampleFormat struct {
	parts, partBytes int
	stride           int                  // bytes from one sample of the first channel to its next
	part             func([]byte) float64 // full scale is 1
}

var datatype = regexp.MustCompile(`^([cr])(f32|f64|[iu](?:8|16|32))(?:_([lb])e)?$`)

func (m *sigmf) format() (sampleFormat, error) {
	match := datatype.FindStringSubmatch(strings.ToLower(m.global.Datatype))
	if match == nil || m.global.Channels > 1024 {
		return sampleFormat{}, fmt.Errorf("core:datatype is %.20q in %s; use one of SigMF's, such as cf32_le or ci16_le, in up to 1024",
			m.global.Datatype, printable.Count(max(m.global.Channels, 1), "channel"))
	}
	var order binary.ByteOrder = binary.LittleEndian
	if match[3] == "b" {
		order = binary.BigEndian
	}
	f := sampleFormat{parts: 1 + strings.Count(match[1], "c"), partBytes: whole(match[2][1:]) / 8}
	f.stride = f.parts * f.partBytes * max(m.global.Channels, 1)
	f.part = map[string]func([]byte) float64{
		"f32": func(b []byte) float64 { return float64(math.Float32frombits(order.Uint32(b))) },
		"f64": func(b []byte) float64 { return math.Float64frombits(order.Uint64(b)) },
		"i8":  func(b []byte) float64 { return float64(int8(b[0])) / (1 << 7) },
		"i16": func(b []byte) float64 { return float64(int16(order.Uint16(b))) / (1 << 15) },
		"i32": func(b []byte) float64 { return float64(int32(order.Uint32(b))) / (1 << 31) },
		"u8":  func(b []byte) float64 { return (float64(b[0])+0.5)/(1<<7) - 1 },
		"u16": func(b []byte) float64 { return (float64(order.Uint16(b))+0.5)/(1<<15) - 1 },
		"u32": func(b []byte) float64 { return (float64(order.Uint32(b))+0.5)/(1<<31) - 1 },
	}[match[2]]
	return f, nil
}

// dataFile finds the samples, which must lie beside the metadata.
func (m *sigmf) dataFile() (path string, bytes int64, _ error) {
	path = strings.TrimSuffix(m.path, ".gz")
	if path = strings.TrimSuffix(path, filepath.Ext(path)) + ".sigmf-data"; m.global.Dataset != "" {
		path = filepath.Join(filepath.Dir(m.path), filepath.Base(m.global.Dataset))
	}
	for _, name := range []string{path, path + ".gz"} {
		if info, err := os.Stat(name); err == nil && info.Mode().IsRegular() {
			return name, info.Size(), nil
		}
	}
	return "", 0, fmt.Errorf("the samples are missing; put them in %s", printable.Escape(path))
}

func (m *sigmf) headerBytes() (bytes int64) {
	for _, c := range m.captures {
		bytes += c.HeaderBytes
	}
	return bytes
}

func (m *sigmf) countSamples() (int64, error) {
	format, err := m.format()
	if err != nil {
		return 0, err
	}
	path, bytes, err := m.dataFile()
	if strings.HasSuffix(path, ".gz") {
		err = errors.New("their number is hidden by gzip; unpack them")
	}
	return (bytes - m.headerBytes() - m.global.Trailing) / int64(format.stride), err
}

func (r *reader) readSamples(m *sigmf) error {
	meter := energyMeter{reader: r, rate: m.global.Rate, level: math.Pow(10, *r.Threshold/10), left: math.MaxInt64}
	path, _, err := m.dataFile()
	if err != nil {
		return err
	}
	if meter.sampleFormat, err = m.format(); err != nil {
		return err
	}
	if m.global.Trailing > 0 {
		if meter.left, err = m.countSamples(); err != nil {
			return err
		}
	}
	switch perSlot := meter.firstSample(1); {
	case perSlot < 1 || perSlot > maxBinaryBytes:
		return fmt.Errorf("a slot of %v holds %.3g samples; check core:sample_rate, or give another --slot", r.slot, r.slot.Seconds()*meter.rate)
	case len(m.captures) > 0 && m.headerBytes() != m.captures[0].HeaderBytes:
		return errors.New("there are headers among its samples; save the samples alone")
	}
	if meter.in, err = r.openSource(path); err != nil {
		return err
	}
	defer meter.in.close()
	if err := meter.in.limit(maxBinaryBytes); err != nil {
		return err
	}
	if _, err := io.CopyN(io.Discard, meter.in, m.headerBytes()); err != nil {
		return fmt.Errorf("the samples end within core:header_bytes: %w", err)
	}
	return meter.run()
}
