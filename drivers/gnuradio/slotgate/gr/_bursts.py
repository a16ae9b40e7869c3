"""A source of timed bursts, tagged as UHD's sink expects."""

import collections
from typing import Any

import numpy as np
import pmt
from gnuradio import gr

from . import _pmts
from ._layout import SlotLayout
from ._modem import Samples

_SOB, _EOB, _TIME, _LENGTH = map(pmt.intern, ("tx_sob", "tx_eob", "tx_time", "packet_len"))


class BurstSource(gr.sync_block):  # type: ignore[misc]
    """Streams the bursts given to send, and nothing between them."""

    def __init__(self, name: str, layout: SlotLayout) -> None:
        gr.sync_block.__init__(self, name, None, [np.complex64])
        self._layout = layout
        self._bursts: collections.deque[tuple[int, Samples]] = collections.deque()
        self._written = 0  # samples of the first burst

    def send(self, start: int, burst: Samples) -> None:
        self._bursts.append((start, burst))

    def backed_up(self) -> bool:
        """Whether the sink has stopped taking bursts."""
        return len(self._bursts) > 1

    def work(self, _: Any, outputs: list[Samples]) -> int:
        if not self._bursts:
            return 0
        start, burst = self._bursts[0]
        first = self.nitems_written(0)
        if self._written == 0:
            self.add_item_tag(0, first, _SOB, pmt.PMT_T)
            self.add_item_tag(0, first, _TIME, _pmts.make(self._layout.time_of(start)))
            self.add_item_tag(0, first, _LENGTH, pmt.from_long(len(burst)))
        part = burst[self._written:self._written + len(outputs[0])]
        outputs[0][:len(part)] = part
        self._written += len(part)
        if self._written == len(burst):
            self.add_item_tag(0, first + len(part) - 1, _EOB, pmt.PMT_T)
            self._bursts.popleft()
            self._written = 0
        return len(part)
