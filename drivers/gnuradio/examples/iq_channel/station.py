"""One secondary station: the slotgate blocks, wired as they would be to a real radio, and an application."""

import argparse
import hashlib

import pmt
from air import ATTACH_SECONDS, Air, Antenna
from gnuradio import gr
from medium import Medium
from propagation import NOISE_DB
from tally import HUB, Tally

from slotgate.gr import Modem, SlotGate, SlotLayout, SlotResponder, SlotSensor

BACKLOG = 16


def payload(station: int, number: int) -> bytes:
    """40 bytes that the receiver can check without the frame's CRC."""
    head = number.to_bytes(8, "big")
    return head + hashlib.sha256(bytes([station]) + head).digest()


class Application(gr.basic_block):  # type: ignore[misc]
    """Keeps a sender's queue full, checks what the hub receives, and tells the medium of each decision."""

    def __init__(self, layout: SlotLayout, medium: Medium, tally: Tally, address: int, responders: int) -> None:
        gr.basic_block.__init__(self, "application", None, None)
        self._layout, self._medium, self._tally, self._address = layout, medium, tally, address
        self._made, self._responders = 0, responders
        self.message_port_register_out(pmt.intern("send"))
        for port, handler in ("outcomes", self.on_outcome), ("acks", self.on_ack), ("received", self.on_pdu):
            self.message_port_register_in(pmt.intern(port))
            self.set_msg_handler(pmt.intern(port), handler)

    def next_pdu(self) -> object:
        data = payload(self._address, self._made)
        self._made += 1
        return pmt.cons(pmt.PMT_NIL, pmt.init_u8vector(len(data), list(data)))

    def on_outcome(self, message: object) -> None:
        slot = pmt.to_uint64(_get(message, "slot"))
        outcome, granted = pmt.symbol_to_string(_get(message, "outcome")), pmt.to_bool(_get(message, "granted"))
        self._tally.detected(self._address, slot, outcome, granted)
        if self._address != HUB and pmt.to_uint64(_get(message, "queued")) < BACKLOG:
            self.message_port_pub(pmt.intern("send"), self.next_pdu())
        self._medium.answer((slot + 1) * self._layout.slot + self._layout.data, pmt.to_bool(_get(message, "sending")))

    def on_ack(self, message: object) -> None:
        slot = pmt.to_uint64(_get(message, "slot"))
        self._tally.decoded(self._address, slot, pmt.to_bool(_get(message, "own_network")))
        due = slot * self._layout.slot + self._layout.ack_end
        sending = not pmt.is_null(_get(message, "ack")) and self._tally.granted[HUB]
        self._medium.answer(due, sending, self._tally.stations // self._responders)  # a lone one answers for all

    def on_pdu(self, message: object) -> None:
        source = pmt.to_uint64(_get(pmt.car(message), "source"))
        data = bytes(pmt.u8vector_elements(pmt.cdr(message)))
        number = int.from_bytes(data[:8], "big")
        self._tally.received(source, number, intact=data == payload(source, number))


def _get(message: object, key: str) -> object:
    return pmt.dict_ref(message, pmt.intern(key), pmt.PMT_NIL)


class Station:
    """Connects its blocks in graph. It must outlive the run: GNU Radio holds no reference to a Python block."""

    def __init__(self, graph: gr.top_block, air: Air, medium: Medium, tally: Tally, layout: SlotLayout, modem: Modem,
                 address: int, options: argparse.Namespace) -> None:
        threshold = NOISE_DB + options.margin
        self.sensor = SlotSensor(layout, modem, threshold)
        self.gate = SlotGate(layout, modem, f"iq{address}", address, peer=1 if address == HUB else HUB,
                             lookahead=options.lookahead, runtime_dir=options.runtime_dir, common_slots=True,
                             patience=ATTACH_SECONDS if options.wait_for_grants else 0)
        self.antenna = Antenna(layout, medium, address)
        self.application = Application(layout, medium, tally, address, tally.stations if options.sources else 1)
        graph.connect((air, address), self.sensor)
        graph.connect(self.gate, self.antenna)
        graph.msg_connect(self.sensor, "slots", self.gate, "slots")
        graph.msg_connect(self.antenna, "async_msgs", self.gate, "async_msgs")
        graph.msg_connect(self.application, "send", self.gate, "pdus")
        graph.msg_connect(self.gate, "outcomes", self.application, "outcomes")
        for _ in range(0 if address == HUB else BACKLOG):  # so that no early slot races with its PDU
            self.gate.to_basic_block()._post(pmt.intern("pdus"), self.application.next_pdu())
        if address == HUB or options.sources:
            self.responder = SlotResponder(layout, modem, address, 0.0 if options.ack_overlaps else threshold)
            graph.connect((air, address), self.responder)
            graph.msg_connect(self.responder, "acks", self.gate, "acks")
            graph.msg_connect(self.responder, "acks", self.application, "acks")
            graph.msg_connect(self.responder, "pdus", self.application, "received")
