"""The queue of frames that wait for a slot."""

import bisect
import collections
import logging
import random
from typing import Optional

from .._messages import require
from ._faults import Attempt
from ._frame import MAX_PAYLOAD, Frame, check_address
from ._modem import Modem, Samples

_log = logging.getLogger("slotgate")


def worth_logging(count: int) -> bool:
    """True ever more rarely: for 1, 2, 4, 8 and so on."""
    return count & (count - 1) == 0


class Outbox:
    """Keeps each frame at the head until it is acknowledged or out of attempts. room is a burst's most samples."""

    def __init__(self, modem: Modem, room: int, address: int, peer: int, limit: int, attempts: int) -> None:
        require(limit >= 1, f"queue_limit {limit!r}: use 1 or more")
        require(attempts >= 1, f"attempts {attempts!r}: use 1 or more")
        require(check_address(address) != check_address(peer), f"address and peer are both {peer}: change one")
        self.dropped = 0
        self._modem, self._address, self._peer, self._limit, self._attempts = modem, address, peer, limit, attempts
        self._frames: collections.deque[Frame] = collections.deque()
        self._sequence = random.getrandbits(16)  # so that a restart does not look like a repeat
        self._burst: Optional[Samples] = None
        self._failures: list[Attempt] = []
        self.mtu = bisect.bisect(range(min(MAX_PAYLOAD, room) + 1), room, key=self._burst_length) - 1
        require(self.mtu >= 1, f"a frame needs {self._burst_length(1)} samples and the data sub-slot has {room} "
                               "between its guards: lengthen it")

    def __len__(self) -> int:
        return len(self._frames)

    def put(self, payload: bytes) -> None:
        if len(payload) > self.mtu:
            self.drop(f"{len(payload)} bytes do not fit; send at most {self.mtu}, or lengthen the data sub-slot")
        elif len(self._frames) >= self._limit:
            self.drop(f"the queue is full at {self._limit}; send less, or raise queue_limit")
        else:
            self._sequence = (self._sequence + 1) & 0xFFFF
            self._frames.append(Frame(False, self._address, self._peer, self._sequence, payload))

    def drop(self, why: str) -> None:
        self.dropped += 1
        if worth_logging(self.dropped):
            _log.warning("slotgate: station %d dropped a PDU (%d so far): %s", self._address, self.dropped, why)

    def burst(self) -> Samples:
        if self._burst is None:
            self._burst = self._modem.modulate(self._frames[0].pack())
        return self._burst

    def answered_by(self, ack: Optional[bytes]) -> bool:
        return ack == self._frames[0].ack().pack()

    def advance(self) -> None:
        self._frames.popleft()
        self._burst, self._failures = None, []

    def failed(self, attempt: Attempt) -> None:
        """An earlier attempt that the radio has since called late or broken no longer counts."""
        self._failures = [failure for failure in (*self._failures, attempt) if failure.fault is None]
        if len(self._failures) >= self._attempts:
            self.drop(self._why_unanswered())
            self.advance()

    def _why_unanswered(self) -> str:
        unconfirmed = sum(not failure.confirmed for failure in self._failures)
        if not unconfirmed:
            return f"station {self._peer} acknowledged none of {self._attempts} attempts"
        return (f"an ACK came for none of {self._attempts} attempts, and the radio did not confirm {unconfirmed} of "
                f"them: if they reached it late, lengthen the layout's gap; if not, check station {self._peer}")

    def _burst_length(self, payload: int) -> int:
        return len(self._modem.modulate(Frame(False, 0, 0, 0, bytes(payload)).pack()))
