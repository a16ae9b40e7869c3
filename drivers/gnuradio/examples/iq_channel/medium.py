"""The meeting place of the simulation's threads: the bursts on their way, and the clock."""

import collections
import math
import threading
import time

from propagation import Burst

from slotgate.gr import SlotLayout

STALL_SECONDS = 60
# Keeps a fast machine under the daemon's limit on reports, and the lease long enough in real time.
FASTEST_SUB_SLOT = 0.0005


class Medium:
    """In lockstep the clock waits for every station's answer. In real time it does not, and bursts can be late."""

    def __init__(self, layout: SlotLayout, stations: int, real_time: bool) -> None:
        self._samp_rate, self._stations, self._real_time = layout.samp_rate, stations, real_time
        self._changed = threading.Condition()
        self._bursts: list[Burst] = []
        self._answers: collections.Counter[int] = collections.Counter()  # by the sample at which they are due
        self._promised = 0  # bursts announced, less those that have come
        self._epoch = math.inf  # when sample 0 was
        self._last_step = 0.0

    def answer(self, due: int, sending: bool, stations: int = 1) -> None:
        """Note that so many stations have settled the sub-slot that ends at sample due."""
        if self._real_time:
            return
        with self._changed:
            self._answers[due] += stations
            self._promised += sending
            if self._answers[due] == self._stations:
                self._changed.notify()

    def transmit(self, burst: Burst) -> bool:
        """Return False if the burst comes too late. It is then dropped, as a USRP would drop it."""
        with self._changed:
            if self._real_time and time.monotonic() > self._epoch + burst.start / self._samp_rate:
                return False
            self._bursts.append(burst)
            self._promised -= 1
            if not self._real_time:
                self._changed.notify()
        return True

    def advance(self, due: int) -> list[Burst]:
        """Wait for the sub-slot that ends at sample due, and return its bursts."""
        first = self._epoch == math.inf
        if first:
            self._epoch = time.monotonic()
        wake = self._epoch + due / self._samp_rate if self._real_time else self._last_step + FASTEST_SUB_SLOT
        if (pause := wake - time.monotonic()) > 0:
            time.sleep(pause)
        self._last_step = time.monotonic()
        with self._changed:
            if not (self._real_time or first or self._changed.wait_for(lambda: self._settled(due), STALL_SECONDS)):
                raise TimeoutError(f"a station has not answered for {STALL_SECONDS} s")
            del self._answers[due]
            bursts = [burst for burst in self._bursts if burst.start < due]
            self._bursts = [burst for burst in self._bursts if burst.start >= due]
        return bursts

    def _settled(self, due: int) -> bool:
        return self._answers[due] == self._stations and self._promised == 0
