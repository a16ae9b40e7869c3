package hwsim

import (
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/mdlayher/netlink"

	"slotgate/internal/wifi/netdev"
)

func TestDecodeTransmission(t *testing.T) {
	radio := id(3)
	attrs := []netlink.Attribute{
		{Type: attrTransmitter, Data: radio[:]}, {Type: attrFrame, Data: []byte("frame")}, netdev.Word(attrFlags, 1), netdev.Word(attrFrequency, 2412),
		{Type: attrTxInfo, Data: []byte{4, 2, 0, 3, 0xff, 9, 0, 9}}, {Type: attrCookie, Data: []byte{1, 0, 0, 0, 0, 0, 0, 1}},
		netdev.Word(21, 0),
	}
	data, _ := encode(cmdFrame, attrs...).MarshalBinary()
	got, ok := decodeTransmission(data)
	want := transmission{radio: radio, mpdu: []byte("frame"), mhz: 2412, flags: 1, rate: 4, tries: 5, cookie: 1<<56 | 1}
	if diff := cmp.Diff(want, got, cmp.AllowUnexported(want)); !ok || diff != "" {
		t.Errorf("ok is %v\n%s", ok, diff)
	}

	other, _ := encode(cmdTxInfo, attrs...).MarshalBinary()
	for _, bad := range [][]byte{nil, other, data[:len(data)-2]} {
		if _, ok := decodeTransmission(bad); ok {
			t.Errorf("%x was taken for a frame", bad)
		}
	}
}
