"""Where things lie in a slot, counted in samples since the radio's time 0."""

import math

from .._messages import require


class SlotLayout:
    """A slot is a data sub-slot, a gap, an ACK sub-slot and another gap. Arguments are in seconds.

    Each gap is the time that a host has to hear one sub-slot and get its answer to the transmitter. Bursts keep
    one guard from both ends of their sub-slot, for clock error and delay. The attributes are in samples.
    """

    def __init__(self, samp_rate: float, data: float, ack: float, gap: float, guard: float) -> None:
        require(samp_rate >= 1 and float(samp_rate).is_integer(),
                f"samp_rate {samp_rate!r}: use a whole number of samples a second")
        for name, seconds in ("data", data), ("ack", ack), ("gap", gap), ("guard", guard):
            require(math.isfinite(seconds) and seconds >= 0, f"{name} {seconds!r}: use a time in seconds, 0 or more")
        self.samp_rate = int(samp_rate)
        self.data, self.ack, self.gap, self.guard = (round(t * samp_rate) for t in (data, ack, gap, guard))
        require(self.gap > 0, "gap is under one sample: leave the host time to answer")
        require(min(self.data, self.ack) > 2 * self.guard, "data and ack must each be longer than two guards")
        self.ack_start = self.data + self.gap
        self.ack_end = self.ack_start + self.ack
        self.slot = self.ack_end + self.gap
        self.slot_ns = self.slot * 10**9 // self.samp_rate
        require(10**4 <= self.slot_ns <= 10**10, f"a slot of {self.slot_ns / 1e9:g} s: use 10 µs to 10 s")

    def fits_rate(self, rate: object) -> bool:
        """Whether a radio that really runs at this rate keeps its bursts within half a guard of their places."""
        slack = max(min(self.guard, self.gap), 1) / 2
        return isinstance(rate, (int, float)) and abs(rate / self.samp_rate - 1) * self.ack_end <= slack

    def time_of(self, sample: int) -> tuple[int, float]:
        """Whole and fractional seconds, as in tx_time. One float could not hold a sample of GPS time."""
        seconds, rest = divmod(sample, self.samp_rate)
        return seconds, rest / self.samp_rate

    def sample_at(self, seconds: int, fraction: float) -> int:
        return seconds * self.samp_rate + round(fraction * self.samp_rate)
