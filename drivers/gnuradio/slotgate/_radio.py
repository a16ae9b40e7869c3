"""One radio: its verdicts, and the reports that it still owes."""

import logging
import math
import numbers
from typing import Optional

from ._gate import Gate, Verdict
from ._link import Link
from ._messages import MAX_SLOTS, SLOT_LIMIT, Attach, Grant, Outcome, Report, require

_log = logging.getLogger("slotgate")


class Radio:
    """One secondary user, made by Driver.attach.

    error says why the radio has no grants, or is None.
    """

    def __init__(self, name: str, slot_ns: int, lookahead: int, common_slots: bool = False) -> None:
        require(name.isprintable() and 1 <= len(name.encode()) <= 64,
                f"radio name {name!r}: use 1 to 64 bytes of printable text")
        require(isinstance(slot_ns, int) and 10_000 <= slot_ns <= 10_000_000_000,
                f"slot_ns {slot_ns!r}: use a whole number of nanoseconds from 10 µs to 10 s")
        require(isinstance(lookahead, int) and 1 <= lookahead <= MAX_SLOTS,
                f"lookahead {lookahead!r}: use 1 to {MAX_SLOTS} slots")
        self.name = name
        self.error: Optional[str] = None
        self._slot_ns, self._lookahead = slot_ns, lookahead
        self._common_slots = 1 if common_slots else None
        self._knows_sources = False
        self._patience = lookahead * slot_ns / 1e9 + 1  # the lease and a second
        self._gate = Gate(0)
        self._number = 0  # of the attachment; 0 while there is none
        self._attach_at = 0.0
        self._unanswered_since = math.inf
        self._unsent = 0  # the first slot not yet reported
        self._late = 0
        self._ungranted = -1  # the last slot decided without a grant

    def decide(self, slot: int) -> Verdict:
        """Say, as a slot begins, whether the radio may transmit in it."""
        slot = _checked(slot)
        verdict = self._gate.decide(slot)
        if verdict is Verdict.NO_GRANT:
            self._ungranted = slot
        return verdict

    def report(self, slot: int, outcome: Outcome, own_network: Optional[bool] = None) -> None:
        """Record how a slot ended. The next exchange sends it. A past slot is ignored.

        own_network says whether a busy slot held one good frame of this radio's network, and nothing else. A radio
        that can tell should give it in every slot, as the daemon then may forecast the primary.
        """
        slot = _checked(slot)
        outcome = Outcome(outcome)
        self._late += slot == self._ungranted and slot >= self._gate.next
        self._knows_sources |= own_network is not None
        self._gate.record(slot, outcome, bool(own_network))

    def _attach(self, link: Link, number: int, now: float) -> None:
        first = self._gate.next
        if link.send(Attach(number, self.name, self._slot_ns, self._lookahead, first, self._common_slots)):
            self._gate = Gate(first)
            self._number, self._unsent, self._late, self._unanswered_since = number, first, 0, now

    def _flush(self, link: Link, now: float) -> None:
        first = max(self._unsent, self._gate.next - MAX_SLOTS)
        outcomes = self._gate.outcomes(first)
        if not outcomes:
            return
        self._unanswered_since = min(self._unanswered_since, now)
        sources = self._gate.sources(first) if self._knows_sources else None
        if link.send(Report(self._number, first, outcomes, min(self._late, len(outcomes)) or None, sources)):
            self._unsent, self._late = self._gate.next, 0

    def _take(self, grant: Grant) -> None:
        self._unanswered_since = math.inf
        if self._gate.accept(grant) and self.error is not None:
            _log.info("slotgate: radio %r has grants again", self.name)
            self.error = None

    def _answered(self) -> bool:
        """Whether it is attached, and a grant has come since it last wrote to the daemon."""
        return self._number != 0 and self._unsent == self._gate.next and self._unanswered_since == math.inf

    def _starved(self, now: float) -> bool:
        return now - self._unanswered_since > self._patience

    def _drop(self, error: Optional[str], attach_at: float = 0.0) -> None:
        """Forget the attachment and its grant."""
        if error is not None and error != self.error:
            _log.warning("slotgate: radio %r is silent: %s", self.name, error)
        self.error = error
        self._gate = Gate(self._gate.next)
        self._number, self._attach_at, self._unanswered_since = 0, attach_at, math.inf


def _checked(slot: object) -> int:
    if not (isinstance(slot, numbers.Integral) and 0 <= int(slot) < SLOT_LIMIT):  # NumPy's integers are no ints
        raise ValueError(f"slot {slot!r}: use an integer from 0 to 2**63 - 1")
    return int(slot)
