"""The slot clock: a received stream cut into slots by counting its samples."""

import logging
import math
import operator
from fractions import Fraction
from typing import Any, Optional

import numpy as np
import pmt
from gnuradio import gr

from ._layout import SlotLayout
from ._modem import Samples

_log = logging.getLogger("slotgate")
_RX_TIME, _RX_RATE = pmt.intern("rx_time"), pmt.intern("rx_rate")


class SlotListener(gr.sync_block):  # type: ignore[misc]
    """Calls heard with the first span samples of each slot, as soon as they are in.

    An rx_time tag sets the clock, as after an overrun, and an rx_rate tag its pace. A slot that lost samples is left
    out, and so is every slot while the rate is too far from the layout's.
    """

    def __init__(self, name: str, layout: SlotLayout, span: int) -> None:
        gr.sync_block.__init__(self, name, [np.complex64], None)
        self._layout = layout
        self._window = np.zeros(span, np.complex64)
        self._rate: Any = layout.samp_rate
        # Times are in the layout's samples, and exact: a float would lose samples of GPS time.
        self._period: Optional[Fraction] = Fraction(1)  # of a received sample
        self._origin: Optional[Fraction] = Fraction(0)  # when the count began
        self._count = 0  # of received samples
        self._slot = self._start = self._filled = 0  # the slot awaited, the count at its start, and its samples so far

    def heard(self, slot: int, window: Samples, late: bool) -> None:
        """late means that the stream has already passed the gap after the window."""
        raise NotImplementedError

    def work(self, inputs: list[Samples], _: Any) -> int:
        samples, taken = inputs[0], 0
        first = self.nitems_read(0)
        tags = [(int(tag.offset) - first, follow, pmt.to_python(tag.value))
                for key, follow in ((_RX_RATE, self._follow_rate), (_RX_TIME, self._follow_time))
                for tag in self.get_tags_in_range(0, first, first + len(samples), key)]
        for offset, follow, value in sorted(tags, key=operator.itemgetter(0)):
            self._take(samples[taken:offset], stale=True)
            taken = offset
            follow(value)
        self._take(samples[taken:], stale=False)
        return len(samples)

    def _now(self) -> Optional[Fraction]:
        return None if self._origin is None or self._period is None else self._origin + self._count * self._period

    def _follow_rate(self, rate: Any) -> None:
        if rate == self._rate:
            return
        now, self._rate = self._now(), rate
        self._period = self._layout.samp_rate / Fraction(rate) if self._layout.fits_rate(rate) else None
        if self._period is None:
            _log.error("slotgate: %s hears no slots, so nothing is sent: rx_rate is %r and the layout's samp_rate is "
                       "%d; give the layout a rate that the radio has, or correct the tag after a resampler",
                       self.name(), rate, self._layout.samp_rate)
        self._restart(now)

    def _follow_time(self, rx_time: tuple[int, float]) -> None:
        now, told = self._now(), Fraction(self._layout.sample_at(*rx_time))
        if now is None or abs(told - now) >= 1:
            self._restart(told)

    def _restart(self, now: Optional[Fraction]) -> None:
        self._origin, self._count = None if self._period is None else now, 0
        if now is not None:
            self._await(math.ceil(now / self._layout.slot))

    def _await(self, slot: int) -> None:
        if self._origin is not None and self._period is not None:
            self._slot, self._filled = slot, 0
            self._start = round((slot * self._layout.slot - self._origin) / self._period)

    def _take(self, samples: Samples, stale: bool) -> None:
        while len(samples) and self._origin is not None:
            skipped = min(max(self._start - self._count, 0), len(samples))
            part = samples[skipped:skipped + len(self._window) - self._filled]
            self._window[self._filled:self._filled + len(part)] = part
            self._filled += len(part)
            self._count += skipped + len(part)
            samples = samples[skipped + len(part):]
            if self._filled == len(self._window):
                self.heard(self._slot, self._window, stale or len(samples) >= self._layout.gap)
                self._await(self._slot + 1)
