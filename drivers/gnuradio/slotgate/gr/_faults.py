"""What became of the bursts given to the radio, by the messages of UHD's sink."""

import collections
from dataclasses import dataclass
from typing import Optional

import pmt

from . import _pmts
from ._layout import SlotLayout

_FAULTS = "time_error", "underflow", "underflow_in_packet", "seq_error", "seq_error_in_burst"


@dataclass
class Attempt:
    """One burst, which is due at sample start."""

    start: int
    fault: Optional[str] = None
    confirmed: bool = False  # the radio said that it left


class Attempts:
    """The latest bursts. A message may come slots after its burst, so its time stamp says which it is about."""

    def __init__(self, layout: SlotLayout) -> None:
        self._layout = layout
        self._latest: collections.deque[Attempt] = collections.deque(maxlen=64)

    def add(self, start: int) -> Attempt:
        self._latest.append(Attempt(start))
        return self._latest[-1]

    def clear(self) -> None:
        self._latest.clear()

    def note(self, message: _pmts.Pmt) -> Optional[str]:
        """Mark the burst that a message is about. Return its fault if that is news: UHD repeats it for each packet."""
        event = pmt.cdr(message)
        listed, stamp = _pmts.field(event, "event_code"), _pmts.field(event, "time_spec")
        codes = [] if listed is None else [str(pmt.nth(i, listed)) for i in range(pmt.length(listed))]
        fault = next((code for code in codes if code in _FAULTS), None)
        attempt = self._find(stamp, before_its_time=fault == "seq_error")
        if attempt is None or attempt.fault is not None:
            return None
        attempt.fault = fault
        attempt.confirmed |= "burst_ack" in codes
        return fault

    def _find(self, stamp: Optional[_pmts.Pmt], before_its_time: bool) -> Optional[Attempt]:
        last = self._latest[-1] if self._latest else None
        if stamp is None:
            return last
        at = self._layout.sample_at(pmt.to_python(pmt.car(stamp)), pmt.to_double(pmt.cdr(stamp)))
        if before_its_time:  # a packet lost between bursts is missed when the next reaches the device
            return next((attempt for attempt in self._latest if attempt.start >= at), last)
        return next((attempt for attempt in reversed(self._latest) if attempt.start <= at), None)
