"""Bytes to a burst of samples, and back."""

from typing import Literal, NamedTuple, Optional, Protocol

import numpy as np
from gnuradio.filter import firdes
from numpy.typing import NDArray

from .._messages import require

Samples = NDArray[np.complex64]


class Reception(NamedTuple):
    """A demodulated burst, which may still hold errors."""

    data: bytes
    start: int  # of the burst in the window


class Modem(Protocol):
    """The waveform. The blocks add addresses and the CRC, and call one modem from several threads."""

    def modulate(self, data: bytes) -> Samples:
        """Return the burst for 1 to 65,535 bytes."""

    def demodulate(self, window: Samples, latest: int) -> Optional[Reception]:
        """Look for a burst that starts no later than sample latest."""


_TURNS = np.array([1, 1j, -1j, -1], np.complex64)  # Gray-coded: indexed by two bits
_BITS = np.array([0, 1, 3, 2], np.uint8)  # indexed by quarter turns
_SHIFTS = np.array([6, 4, 2, 0], np.uint8)
_PREAMBLE = bytes.fromhex("1b8d72e4c936")
_HEADER = len(_PREAMBLE) + 2  # with the length
_WHITENER = np.random.RandomState(0x5347).randint(0, 256, 65537).astype(np.uint8)  # a stream that NumPy has frozen
_SPAN = 8  # of the pulse, in symbols


def _turns(data: bytes) -> Samples:
    turns: Samples = _TURNS[(np.frombuffer(data, np.uint8)[:, None] >> _SHIFTS & 3).ravel()]
    return turns


def _whiten(data: bytes) -> bytes:
    return (np.frombuffer(data, np.uint8) ^ _WHITENER[:len(data)]).tobytes()


class DqpskModem:
    """Uncoded differential QPSK in root-raised-cosine pulses. amplitude is the burst's RMS."""

    def __init__(self, sps: int = 4, amplitude: float = 0.25) -> None:
        require(isinstance(sps, int) and 2 <= sps <= 64, f"sps {sps!r}: use 2 to 64 samples a symbol")
        require(0 < amplitude <= 0.5, f"amplitude {amplitude!r}: use more than 0 and at most 0.5, or peaks clip")
        pulse = np.array(firdes.root_raised_cosine(1, sps, 1, 0.35, _SPAN * sps + 1))
        self._sps = sps
        self._pulse = (pulse * amplitude * np.sqrt(sps / np.sum(pulse**2))).astype(np.float32)
        self._preamble = _turns(_PREAMBLE)

    def modulate(self, data: bytes) -> Samples:
        turns = _turns(_PREAMBLE + _whiten(len(data).to_bytes(2, "big") + data))
        impulses = np.zeros(len(turns) * self._sps + 1, np.complex64)
        impulses[0] = 1
        impulses[self._sps::self._sps] = np.cumprod(turns)
        return self._filter(impulses, "full")

    def demodulate(self, window: Samples, latest: int) -> Optional[Reception]:
        sps = self._sps
        if len(window) < (4 * _HEADER + _SPAN + 1) * sps:
            return None
        matched = self._filter(window, "valid")
        turns = matched[sps:] * matched[:-sps].conj()
        start, drift = self._find_preamble(turns, latest)
        quarters = np.rint(np.angle(turns[start::sps] * drift.conjugate()) * (2 / np.pi)).astype(np.intp)
        bits = _BITS[quarters[:len(quarters) // 4 * 4] & 3].reshape(-1, 4)
        data = _whiten((bits << _SHIFTS).sum(axis=1, dtype=np.uint8).tobytes()[len(_PREAMBLE):][:len(_WHITENER)])
        length = int.from_bytes(data[:2], "big")
        return Reception(data[2:2 + length], start) if 0 < length <= len(data) - 2 else None

    def _find_preamble(self, turns: Samples, latest: int) -> tuple[int, complex]:
        """Return where it starts, and the turn that the frequency offset adds to each symbol."""
        offsets = np.arange(len(self._preamble)) * self._sps
        starts = np.arange(min(latest + 1, len(turns) - offsets[-1]))
        match = np.einsum("ij,j->i", turns[starts[:, None] + offsets], self._preamble.conj())
        best = int(np.argmax(np.abs(match)))
        return best, complex(match[best])

    def _filter(self, samples: Samples, mode: Literal["full", "valid"]) -> Samples:
        # Two real convolutions are several times faster than NumPy's complex one.
        real = np.convolve(samples.real, self._pulse, mode)
        filtered = real.astype(np.complex64)
        filtered.imag = np.convolve(samples.imag, self._pulse, mode)
        return filtered
