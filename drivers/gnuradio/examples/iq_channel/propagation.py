"""What a receiver hears: the sum of the bursts on the air, and noise."""

from typing import NamedTuple

import numpy as np

from slotgate.gr import Samples, SlotLayout

AMPLITUDE = 0.25  # RMS of a burst at its transmitter
NOISE_DB = -50.0  # dBFS, at every receiver
PRIMARY = -1  # in place of a station's address
PRIMARY_LINK_SNR = 20.0
MAX_OFFSET_HZ = 300.0


class Burst(NamedTuple):
    sender: int
    start: int
    samples: Samples


class Propagation:
    """Each transmitter has its own delay and frequency offset, and each burst reaches each receiver at a new phase.

    The primary's receiver hears everyone as loudly as its own transmitter, so it survives no overlap.
    """

    def __init__(self, layout: SlotLayout, stations: int, snr: float, primary_snr: float,
                 random: np.random.Generator) -> None:
        self._snr, self._primary_snr, self._random = snr, primary_snr, random
        senders = range(PRIMARY, stations)
        seconds = np.arange(layout.slot) / layout.samp_rate
        self._delay = {sender: int(random.integers(layout.guard // 2)) for sender in senders}
        self._carrier = {
            sender: np.exp(2j * np.pi * random.uniform(-MAX_OFFSET_HZ, MAX_OFFSET_HZ) * seconds).astype(np.complex64)
            for sender in senders}

    def hear(self, receiver: int, bursts: list[Burst], first: int, end: int) -> Samples:
        """Return samples first to end, which must hold each burst whole."""
        noise = self._random.standard_normal(2 * (end - first), np.float32)
        noise *= 10 ** (NOISE_DB / 20) / np.sqrt(2)
        heard = noise.view(np.complex64)
        for sender, start, samples in bursts:
            at = start + self._delay[sender] - first
            heard[at:at + len(samples)] += samples * self._carrier[sender][:len(samples)] * self._gain(sender, receiver)
        return heard

    def _gain(self, sender: int, receiver: int) -> np.complex64:
        snr = PRIMARY_LINK_SNR if receiver == PRIMARY else self._primary_snr if sender == PRIMARY else self._snr
        return np.complex64(10 ** ((NOISE_DB + snr) / 20) / AMPLITUDE * np.exp(2j * np.pi * self._random.random()))
