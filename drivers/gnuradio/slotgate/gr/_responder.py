"""The block that receives frames and acknowledges them."""

import pmt

from . import _pmts
from ._energy import EnergyDetector, cancel
from ._frame import Frame, check_address, unpack
from ._layout import SlotLayout
from ._listener import SlotListener
from ._modem import Modem, Reception, Samples


class SlotResponder(SlotListener):
    """Delivers the frames sent to an address, once each, on port pdus, and asks the gate for their ACKs on port acks.

    A strong frame can survive a collision that the primary's does not. So a frame gets no ACK if, with the frame
    taken out, its sub-slot is still above overlap_db (dBFS). Its sender then sees the failure that it caused.
    Port acks also tells the gate of every slot that held a lone frame, for any address: it was not the primary's.
    """

    def __init__(self, layout: SlotLayout, modem: Modem, address: int, overlap_db: float, averaging: int = 250) -> None:
        super().__init__("slotgate_responder", layout, layout.data)
        self._modem = modem
        self._address = check_address(address)
        self._detector = EnergyDetector(overlap_db, averaging)
        self._last_delivered: dict[int, Frame] = {}
        self._pdus = _pmts.output(self, "pdus")
        self._acks = _pmts.output(self, "acks")

    def heard(self, slot: int, window: Samples, late: bool) -> None:
        reception = self._modem.demodulate(window, 2 * self._layout.guard)
        frame = None if reception is None else unpack(reception.data)
        alone = reception is not None and frame is not None and not late and not self._overlapped(window, reception)
        ours = frame if frame is not None and not frame.is_ack and frame.destination == self._address else None
        self.message_port_pub(self._acks, _pmts.make_dict(
            slot=slot, own_network=alone, ack=ours.ack().pack() if ours and alone else None,
            late=True if ours and late else None))
        if ours:
            self._deliver(slot, ours)

    def _deliver(self, slot: int, frame: Frame) -> None:
        if self._last_delivered.get(frame.source) != frame:
            self._last_delivered[frame.source] = frame
            about = _pmts.make_dict(slot=slot, source=frame.source)
            self.message_port_pub(self._pdus, pmt.cons(about, _pmts.make(frame.payload)))

    def _overlapped(self, window: Samples, reception: Reception) -> bool:
        _, busy = self._detector.measure(cancel(window, self._modem.modulate(reception.data), reception.start))
        return busy
