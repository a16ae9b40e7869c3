"""The slot clock: a received stream cut into slots by counting its samples."""

from typing import Any

import numpy as np
import pmt
from gnuradio import gr

from ._layout import SlotLayout
from ._modem import Samples

_RX_TIME = pmt.intern("rx_time")


class SlotListener(gr.sync_block):  # type: ignore[misc]
    """Calls heard with the first span samples of each slot, as soon as they are in.

    An rx_time tag sets the count, as after an overrun. A slot that lost samples is left out.
    """

    def __init__(self, name: str, layout: SlotLayout, span: int) -> None:
        gr.sync_block.__init__(self, name, [np.complex64], None)
        self._layout = layout
        self._window = np.zeros(span, np.complex64)
        self._filled = 0  # samples of this slot in the window
        self._clock = 0  # the number of the next sample

    def heard(self, slot: int, window: Samples, late: bool) -> None:
        """late means that the stream has already passed the gap after the window."""
        raise NotImplementedError

    def work(self, inputs: list[Samples], _: Any) -> int:
        samples, taken = inputs[0], 0
        first = self.nitems_read(0)
        tags = self.get_tags_in_range(0, first, first + len(samples), _RX_TIME)
        for tag in sorted(tags, key=lambda tag: int(tag.offset)):
            self._take(samples[taken:tag.offset - first], stale=True)
            taken = tag.offset - first
            self._set_clock(self._layout.sample_at(*pmt.to_python(tag.value)))
        self._take(samples[taken:], stale=False)
        return len(samples)

    def _set_clock(self, sample: int) -> None:
        if sample != self._clock:
            self._clock, self._filled = sample, 0

    def _take(self, samples: Samples, stale: bool) -> None:
        span = len(self._window)
        while len(samples):
            slot, offset = divmod(self._clock, self._layout.slot)
            wanted = offset == self._filled
            count = min(len(samples), (span if wanted else self._layout.slot) - offset)
            if wanted:
                self._window[offset:offset + count] = samples[:count]
                self._filled += count
            samples, self._clock = samples[count:], self._clock + count
            if self._filled == span:
                self._filled = 0
                self.heard(slot, self._window, stale or len(samples) >= self._layout.gap)
