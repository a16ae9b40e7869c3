"""Following a grant: no clock and no I/O."""

import enum
from typing import Optional

from ._messages import MAX_SLOTS, Grant, Outcome


class Verdict(enum.Enum):
    """What a radio may do in a slot. Only TRANSMIT lets it send."""

    NO_GRANT = "no_grant"
    WAIT = "wait"
    TRANSMIT = "transmit"


class Gate:
    """One attachment's latest grant, and the outcomes that a late grant must be replayed over."""

    def __init__(self, start: int) -> None:
        self.next = start  # the first slot with no outcome yet
        self._start = start
        self._outcomes, self._sources = bytearray(MAX_SLOTS), bytearray(MAX_SLOTS)
        self._grant: Optional[Grant] = None
        self._state = 0

    def record(self, slot: int, outcome: Outcome, own_network: bool = False) -> None:
        if slot >= self.next:
            self._skip_to(slot)
            self._push(outcome, own_network and outcome == Outcome.BUSY)

    def decide(self, slot: int) -> Verdict:
        if slot < self.next:
            return Verdict.NO_GRANT
        self._skip_to(slot)
        grant = self._grant
        if grant is None or slot - grant.slot >= grant.slots:
            return Verdict.NO_GRANT
        mask = grant.masks[(slot - grant.slot) * grant.width + self._state // 8]
        return Verdict.TRANSMIT if mask >> (self._state % 8) & 1 else Verdict.WAIT

    def accept(self, grant: Grant) -> bool:
        if not self._start <= grant.slot <= self.next < grant.slot + grant.slots:
            return False
        if self._grant is not None and grant.slot <= self._grant.slot:
            return False
        self._grant, self._state = grant, grant.state
        for outcome in self.outcomes(grant.slot):
            self._step(outcome)
        return True

    def outcomes(self, first: int) -> bytes:
        """The outcomes from slot first on, which must be among the last 1,024."""
        return bytes(self._outcomes[slot % MAX_SLOTS] for slot in range(first, self.next))

    def sources(self, first: int) -> bytes:
        """For the same slots, 1 where a busy one held a frame of the radio's own network."""
        return bytes(self._sources[slot % MAX_SLOTS] for slot in range(first, self.next))

    def _skip_to(self, slot: int) -> None:
        self.next = max(self.next, slot - MAX_SLOTS)  # no grant outlasts a longer gap
        while self.next < slot:
            self._push(Outcome.UNKNOWN, False)

    def _push(self, outcome: int, own_network: bool) -> None:
        self._sources[self.next % MAX_SLOTS] = own_network
        self._outcomes[self.next % MAX_SLOTS] = outcome
        self.next += 1
        self._step(outcome)

    def _step(self, outcome: int) -> None:
        if self._grant is not None:
            column = Outcome.BUSY if outcome == Outcome.UNKNOWN else outcome
            self._state = self._grant.table[4 * self._state + column]
