"""The block that talks to the daemon and lets bursts out."""

import threading
from typing import Optional

import pmt

from .. import DEFAULT_RUNTIME_DIR, Driver, Outcome, Verdict
from .._messages import require
from . import _pmts
from ._bursts import BurstSource, is_fault
from ._frame import Frame
from ._layout import SlotLayout
from ._modem import Modem
from ._outbox import Outbox
from ._pmts import Pmt


class SlotGate(BurstSource):
    """Queues PDUs, releases one in each granted slot, and reports every slot's outcome to the daemon.

    Ports in: pdus (bytes for the peer), slots (from the sensor), acks (from the responder) and async_msgs (from
    UHD's sink). Port outcomes gives a dict for each slot. With no grant nothing leaves, not even an ACK.
    """

    def __init__(self, layout: SlotLayout, modem: Modem, radio: str, address: int, peer: int, *, lookahead: int = 16,
                 queue_limit: int = 64, attempts: int = 32, runtime_dir: str = DEFAULT_RUNTIME_DIR) -> None:
        super().__init__("slotgate_gate", layout)
        needed, room = len(modem.modulate(Frame(True, 0, 0, 0).pack())), layout.ack - 2 * layout.guard
        require(needed <= room, f"an ACK needs {needed} samples and its sub-slot has {room} between its guards: "
                                "lengthen it")
        self._modem, self._lookahead = modem, lookahead
        self._outbox = Outbox(modem, layout.data - 2 * layout.guard, address, peer, queue_limit, attempts)
        self.mtu = self._outbox.mtu
        self._lock = threading.Lock()  # stop may come from another thread
        self._driver = Driver(runtime_dir)
        self._radio = self._driver.attach(radio, layout.slot_ns, lookahead)
        self._slot = -1  # the last one decided, which these describe:
        self._verdict = Verdict.NO_GRANT
        self._sent = self._spoiled = False
        _pmts.listen(self, "pdus", self._on_pdu)
        _pmts.listen(self, "acks", self._on_ack)
        _pmts.listen(self, "async_msgs", self._on_async)
        self._slots = _pmts.listen(self, "slots", self._on_slot)
        self._outcomes = _pmts.output(self, "outcomes")

    def stop(self) -> bool:
        with self._lock:
            self._reset()
        return True

    def _reset(self) -> None:
        """Leave the daemon. The next slot heard attaches afresh."""
        self._driver.close()
        self._radio = self._driver.attach(self._radio.name, self._layout.slot_ns, self._lookahead)
        self._slot, self._verdict = -1, Verdict.NO_GRANT

    def _on_pdu(self, message: Pmt) -> None:
        if pmt.is_pair(message) and pmt.is_u8vector(pmt.cdr(message)):
            self._outbox.put(_pmts.to_bytes(pmt.cdr(message)))
        else:
            self._outbox.drop("it is not a PDU of bytes")

    def _on_async(self, message: Pmt) -> None:
        if self._sent and is_fault(message):
            self._spoiled = True

    def _on_ack(self, message: Pmt) -> None:
        ack, layout = _ack_in(message), self._layout
        if ack is None or self._verdict is Verdict.NO_GRANT or self.backed_up():
            return
        if pmt.to_uint64(_pmts.field(message, "slot")) == self._slot and not self._sent:
            self.send(self._slot * layout.slot + layout.ack_start + layout.guard, self._modem.modulate(ack))

    def _on_slot(self, message: Pmt) -> None:
        slot = pmt.to_uint64(_pmts.field(message, "slot"))
        late = pmt.to_bool(_pmts.field(message, "late")) or self.nmsgs(self._slots) > 0
        with self._lock:
            if slot < self._slot:  # the radio's clock was set back
                self._reset()
            outcome = self._settle(slot, pmt.to_bool(_pmts.field(message, "busy")), _ack_in(message))
            self._radio.report(slot, outcome)
            self._driver.exchange()
            self._begin(slot + 1, late or self.backed_up())
        self.message_port_pub(self._outcomes, _pmts.make_dict(
            slot=slot, outcome=outcome.name.lower(), granted=self._verdict is not Verdict.NO_GRANT,
            sending=self._sent, queued=len(self._outbox), dropped=self._outbox.dropped))

    def _settle(self, slot: int, busy: bool, ack: Optional[bytes]) -> Outcome:
        if slot != self._slot or not (self._sent or self._spoiled):
            return Outcome.BUSY if busy else Outcome.IDLE
        if self._sent and self._outbox.answered_by(ack):
            self._outbox.advance()
            return Outcome.SUCCESS
        if self._spoiled:
            return Outcome.UNKNOWN
        self._outbox.failed()
        return Outcome.FAILURE

    def _begin(self, slot: int, late: bool) -> None:
        self._slot, self._verdict = slot, self._radio.decide(slot)
        due = self._verdict is Verdict.TRANSMIT and len(self._outbox) > 0
        self._sent, self._spoiled = due and not late, due and late
        if self._sent:
            self.send(slot * self._layout.slot + self._layout.guard, self._outbox.burst())


def _ack_in(message: Pmt) -> Optional[bytes]:
    ack = _pmts.field(message, "ack")
    return None if ack is None else _pmts.to_bytes(ack)
