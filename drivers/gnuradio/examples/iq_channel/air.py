"""The blocks that stand in for the radios: a sink for each transmitter, and one source for all the receivers."""

import threading
import time
from collections.abc import Iterator
from typing import Any, Optional

import numpy as np
import pmt
from gnuradio import gr
from medium import Medium
from primary import Primary
from propagation import PRIMARY, Burst, Propagation
from tally import Tally, Truth

from slotgate.gr import Samples, SlotLayout

ATTACH_SECONDS = 30
WORK_DONE = -1


class Antenna(gr.sync_block):  # type: ignore[misc]
    """Takes tagged bursts and reports late ones, as UHD's sink does."""

    def __init__(self, layout: SlotLayout, medium: Medium, station: int) -> None:
        gr.sync_block.__init__(self, "antenna", [np.complex64], None)
        self._layout, self._medium, self._station = layout, medium, station
        self._samples = np.zeros(0, np.complex64)
        self._start = 0
        self.late = 0
        self.message_port_register_out(pmt.intern("async_msgs"))

    def work(self, inputs: list[Samples], _: Any) -> int:
        count = len(inputs[0])
        ends = self.get_tags_in_window(0, 0, count, pmt.intern("tx_eob"))
        if ends:
            count = min(tag.offset for tag in ends) - self.nitems_read(0) + 1
        for tag in self.get_tags_in_window(0, 0, count, pmt.intern("tx_time")):
            self._start = self._layout.sample_at(*pmt.to_python(tag.value))
        self._samples = np.concatenate([self._samples, inputs[0][:count]])
        if ends:
            self._radiate()
        return count

    def _radiate(self) -> None:
        if not self._medium.transmit(Burst(self._station, self._start, self._samples)):
            self.late += 1
            event = pmt.dict_add(pmt.make_dict(), pmt.intern("event_code"), pmt.list1(pmt.intern("time_error")))
            seconds, fraction = self._layout.time_of(self._start)
            stamp = pmt.cons(pmt.from_long(seconds), pmt.from_double(fraction))
            event = pmt.dict_add(event, pmt.intern("time_spec"), stamp)
            self.message_port_pub(pmt.intern("async_msgs"), pmt.cons(pmt.intern("uhd_async_msg"), event))
        self._samples = self._samples[:0]


class Air(gr.sync_block):  # type: ignore[misc]
    """Output n is what station n receives. The run starts once every station has a grant."""

    def __init__(self, layout: SlotLayout, medium: Medium, propagation: Propagation, primary: Primary,
                 tally: Tally) -> None:
        gr.sync_block.__init__(self, "air", None, [np.complex64] * tally.stations)
        self._layout, self._medium, self._propagation = layout, medium, propagation
        self._primary, self._tally = primary, tally
        self._stretches = self._run()
        self._unwritten: list[Samples] = []
        self._clock = self._slot = 0
        self.error: Optional[TimeoutError] = None
        self.finished = threading.Event()

    def work(self, _: Any, outputs: list[Samples]) -> int:
        if not self._unwritten or len(self._unwritten[0]) == 0:
            self._unwritten = next(self._stretches, [])
        if not self._unwritten:
            self.finished.set()
            return WORK_DONE
        count = min(len(outputs[0]), len(self._unwritten[0]))
        for output, samples in zip(outputs, self._unwritten):
            output[:count] = samples[:count]
        self._unwritten = [samples[count:] for samples in self._unwritten]
        return count

    def _run(self) -> Iterator[list[Samples]]:
        try:
            give_up = time.monotonic() + ATTACH_SECONDS
            # Slot 0's grants are sure to be known only after slot 1, and a replay must start at the same slot.
            while self._slot < 2 or not self._tally.all_granted():
                if time.monotonic() > give_up:
                    raise TimeoutError(f"no grants in {ATTACH_SECONDS} s; start the daemon, or name its --runtime-dir")
                yield from self._one_slot(counted=False)
            while not self._tally.full():
                yield from self._one_slot(counted=True)
            yield from self._one_slot(counted=False)  # for the last outcomes to come in
        except TimeoutError as error:
            self.error = error

    def _one_slot(self, counted: bool) -> Iterator[list[Samples]]:
        layout, slot = self._layout, self._slot
        begin = slot * layout.slot
        frames = self._medium.advance(begin + layout.data)
        packet = self._primary.transmit(slot) if counted else None
        on_air = frames + [packet] if packet else frames
        yield self._hear(on_air, begin + layout.data)
        ack = packet and self._primary.receive(slot, self._propagation.hear(PRIMARY, on_air, begin, self._clock))
        acks = self._medium.advance(begin + layout.ack_end)
        if counted:
            senders = tuple(sorted(frame.sender for frame in frames))
            self._tally.happened(Truth(slot, packet is not None, bool(packet and not ack), senders, len(acks)))
        self._slot += 1
        yield self._hear(acks + [ack] if ack else acks, begin + layout.ack_end)

    def _hear(self, bursts: list[Burst], end: int) -> list[Samples]:
        first, self._clock = self._clock, end
        return [self._propagation.hear(station, bursts, first, end) for station in range(self._tally.stations)]
