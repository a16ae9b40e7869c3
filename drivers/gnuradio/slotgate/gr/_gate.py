"""The block that talks to the daemon and lets bursts out."""

import logging
import threading
import time
from typing import Optional

import pmt

from .. import DEFAULT_RUNTIME_DIR, Driver, Outcome, Verdict
from .._messages import require
from . import _pmts
from ._bursts import BurstSource
from ._faults import Attempt, Attempts
from ._frame import Frame
from ._layout import SlotLayout
from ._modem import Modem, Samples
from ._outbox import Outbox, worth_logging
from ._pmts import Pmt

_log = logging.getLogger("slotgate")
_CALENDAR_SECONDS = 10**9  # a radio that counts from its own start never gets this far


class SlotGate(BurstSource):
    """Queues PDUs, releases one in each granted slot, and reports every slot's outcome to the daemon.

    Ports in: pdus (bytes for the peer), slots (from the sensor), acks (from the responder) and async_msgs (from
    UHD's sink). Port outcomes gives a dict for each slot. With no grant nothing leaves, not even an ACK.

    common_slots says whether all radios on the channel number slots alike. By default they do if this one keeps
    calendar time, as from GPS. patience is for simulated clocks: the seconds that each slot waits for its grant.
    """

    def __init__(self, layout: SlotLayout, modem: Modem, radio: str, address: int, peer: int, *, lookahead: int = 16,
                 queue_limit: int = 64, attempts: int = 32, runtime_dir: str = DEFAULT_RUNTIME_DIR,
                 common_slots: Optional[bool] = None, patience: float = 0) -> None:
        super().__init__("slotgate_gate", layout)
        needed, room = len(modem.modulate(Frame(True, 0, 0, 0).pack())), layout.ack - 2 * layout.guard
        require(needed <= room, f"an ACK needs {needed} samples and its sub-slot has {room} between its guards: "
                                "lengthen it")
        require(common_slots in (None, True, False), f"common_slots {common_slots!r}: use True, False or None")
        require(patience >= 0, f"patience {patience!r}: use a time in seconds, 0 or more")
        self._modem, self._lookahead, self._common_slots, self._patience = modem, lookahead, common_slots, patience
        self._outbox = Outbox(modem, layout.data - 2 * layout.guard, address, peer, queue_limit, attempts)
        self.mtu = self._outbox.mtu
        self._attempts, self._late = Attempts(layout), 0
        self._lock = threading.Lock()  # stop may come from another thread
        self._driver = Driver(runtime_dir)
        self._radio = self._driver.attach(radio, layout.slot_ns, lookahead)
        self._common = False  # what the radio told the daemon
        self._own_network: Optional[tuple[int, bool]] = None  # the responder's last slot, and its word on it
        self._slot = -1  # the last one decided, which these describe:
        self._verdict = Verdict.NO_GRANT
        self._sent: Optional[Attempt] = None
        self._held_back = False
        self._inputs = [(_pmts.listen(self, name, handler), handler) for name, handler in (
            ("pdus", self._on_pdu), ("acks", self._on_ack), ("async_msgs", self._on_async))]
        self._slots = _pmts.listen(self, "slots", self._on_slot)
        self._outcomes = _pmts.output(self, "outcomes")

    def stop(self) -> bool:
        with self._lock:
            self._reset()
        return True

    def _reset(self) -> None:
        """Leave the daemon. The next slot heard attaches afresh."""
        self._driver.close()
        self._radio = self._driver.attach(self._radio.name, self._layout.slot_ns, self._lookahead,
                                          common_slots=self._common)
        self._slot, self._verdict = -1, Verdict.NO_GRANT
        self._attempts.clear()

    def _on_pdu(self, message: Pmt) -> None:
        if pmt.is_pair(message) and pmt.is_u8vector(pmt.cdr(message)):
            self._outbox.put(_pmts.to_bytes(pmt.cdr(message)))
        else:
            self._outbox.drop("it is not a PDU of bytes")

    def _on_async(self, message: Pmt) -> None:
        if fault := self._attempts.note(message):
            self._count_late(f"the radio reported {fault}")

    def _on_ack(self, message: Pmt) -> None:
        slot, ack = pmt.to_uint64(_pmts.field(message, "slot")), _ack_in(message)
        self._own_network = slot, _pmts.flag(message, "own_network")
        if self._verdict is Verdict.NO_GRANT or (ack is None and not _pmts.flag(message, "late")):
            return
        if ack is None or slot != self._slot or self.backed_up():
            self._count_late("an ACK was held back")
        elif self._sent is None:
            self._send_at(self._layout.ack_start, self._modem.modulate(ack))

    def _on_slot(self, message: Pmt) -> None:
        self._catch_up()
        slot = pmt.to_uint64(_pmts.field(message, "slot"))
        late = _pmts.flag(message, "late") or self.nmsgs(self._slots) > 0
        with self._lock:
            self._follow_clock(slot)
            outcome = self._settle(slot, _pmts.flag(message, "busy"), _ack_in(message))
            self._radio.report(slot, outcome, None if self._own_network is None else self._own_network == (slot, True))
            self._exchange()
            self._begin(slot + 1, late or self.backed_up())
        self.message_port_pub(self._outcomes, _pmts.make_dict(
            slot=slot, outcome=outcome.name.lower(), granted=self._verdict is not Verdict.NO_GRANT,
            sending=self._sent is not None, queued=len(self._outbox), dropped=self._outbox.dropped, late=self._late))

    def _catch_up(self) -> None:
        """GNU Radio serves ports in no set order, and what waits at the others may bear on the slot that ends."""
        for port, handler in self._inputs:
            for _ in range(self.nmsgs(port)):
                handler(self.delete_head_nowait(port))

    def _follow_clock(self, slot: int) -> None:
        calendar = slot * self._layout.slot >= _CALENDAR_SECONDS * self._layout.samp_rate
        common = calendar if self._common_slots is None else self._common_slots
        if slot < self._slot or common != self._common:
            self._common = common
            self._reset()

    def _settle(self, slot: int, busy: bool, ack: Optional[bytes]) -> Outcome:
        if slot == self._slot and self._held_back:
            return Outcome.UNKNOWN
        if slot != self._slot or self._sent is None:
            return Outcome.BUSY if busy else Outcome.IDLE
        if self._outbox.answered_by(ack):
            self._outbox.advance()
            return Outcome.SUCCESS
        if self._sent.fault is not None:
            return Outcome.UNKNOWN
        self._outbox.failed(self._sent)
        return Outcome.FAILURE

    def _exchange(self) -> None:
        self._driver.exchange()
        give_up = time.monotonic() + self._patience
        while not self._radio._answered() and time.monotonic() < give_up:
            self._driver.wait(0.1)
            self._driver.exchange()

    def _begin(self, slot: int, late: bool) -> None:
        self._slot, self._verdict = slot, self._radio.decide(slot)
        due = self._verdict is Verdict.TRANSMIT and len(self._outbox) > 0
        self._sent = self._send_at(0, self._outbox.burst()) if due and not late else None
        self._held_back = due and late
        if self._held_back:
            self._count_late("a frame was held back")

    def _send_at(self, sub_slot: int, burst: Samples) -> Attempt:
        start = self._slot * self._layout.slot + sub_slot + self._layout.guard
        self.send(start, burst)
        return self._attempts.add(start)

    def _count_late(self, how: str) -> None:
        self._late += 1
        if worth_logging(self._late):
            _log.warning("slotgate: radio %r had a late or broken burst (%d so far): %s; lengthen the layout's gap, "
                         "or lighten the host's load", self._radio.name, self._late, how)


def _ack_in(message: Pmt) -> Optional[bytes]:
    ack = _pmts.field(message, "ack")
    return None if ack is None else _pmts.to_bytes(ack)
