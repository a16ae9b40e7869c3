"""The channel's owner and its receiver. They use the secondaries' waveform, and never listen before they talk."""

import zlib
from typing import Optional

import numpy as np
from propagation import PRIMARY, Burst

from slotgate.gr import Modem, Samples, SlotLayout

PACKET_BYTES = 46


class Primary:
    """Sends bursts of t_pac packets every t_int slots, both geometric, and repeats a packet until it gets through."""

    def __init__(self, layout: SlotLayout, modem: Modem, t_pac: float, t_int: float,
                 random: np.random.Generator) -> None:
        self._layout, self._modem, self._t_pac, self._t_int, self._random = layout, modem, t_pac, t_int, random
        self._ack = modem.modulate(_with_crc(b"primary"))
        self._packets = self._losses = self._bursts = 0
        self._off = self._off_period()

    def transmit(self, slot: int) -> Optional[Burst]:
        if self._off > 0:
            self._off -= 1
            return None
        if self._packets == 0:
            self._packets = int(self._random.geometric(1 / self._t_pac))
        packet = _with_crc(self._random.bytes(PACKET_BYTES))
        return Burst(PRIMARY, slot * self._layout.slot + self._layout.guard, self._modem.modulate(packet))

    def receive(self, slot: int, window: Samples) -> Optional[Burst]:
        """Demodulate the packet just sent, and return the ACK if its CRC holds."""
        layout = self._layout
        reception = self._modem.demodulate(window, 2 * layout.guard)
        if reception is None or reception.data != _with_crc(reception.data[:PACKET_BYTES]):
            self._losses += 1
            return None
        self._packets -= 1
        if self._packets == 0:
            self._bursts += 1
            self._off = self._off_period()
        return Burst(PRIMARY, slot * layout.slot + layout.ack_start + layout.guard, self._ack)

    def _off_period(self) -> int:
        # Repeats lengthen a burst, but do not delay the arrival of the next.
        mean = self._t_int - self._t_pac - self._losses / max(self._bursts, 1)
        return int(self._random.geometric(1 / max(mean, 1)))


def _with_crc(data: bytes) -> bytes:
    return data + zlib.crc32(data).to_bytes(4, "big")
