"""The energy detector."""

import math

import numpy as np

from .._messages import require
from ._modem import Samples


class EnergyDetector:
    """Compares a threshold in dBFS with the loudest stretch of a window, so that a short burst is not diluted."""

    def __init__(self, threshold_db: float, averaging: int) -> None:
        require(math.isfinite(threshold_db), f"threshold {threshold_db!r}: use a power in dBFS")
        require(isinstance(averaging, int) and averaging >= 1, f"averaging {averaging!r}: use 1 sample or more")
        self._threshold_db, self._averaging = threshold_db, averaging

    def measure(self, window: Samples) -> tuple[float, bool]:
        """Return the power in dBFS, and whether that is busy. Samples that are not numbers are busy."""
        stretches = max(len(window) // self._averaging, 1)
        length = len(window) // stretches
        parts = window[:stretches * length].view(np.float32).reshape(stretches, -1)
        power_db = 10 * math.log10(float(np.einsum("ij,ij->i", parts, parts).max()) / length + 1e-30)
        return power_db, not power_db < self._threshold_db


def cancel(window: Samples, burst: Samples, start: int) -> Samples:
    """Return the window less a known burst, whose gain, phase and frequency offset are fitted."""
    rest = window.copy()
    heard = rest[start:start + len(burst)]
    burst = burst[:len(heard)]
    # Each lag refines the frequency that the shorter one before it found.
    for lag in 16, len(burst) // 6, len(burst) // 2:
        gain = heard * burst.conj()
        drift = float(np.angle(np.vdot(gain[:-lag], gain[lag:]))) / lag
        burst = burst * _rotation(drift, len(burst))
    heard -= burst * (np.vdot(burst, heard) / np.vdot(burst, burst))
    return rest


def _rotation(radians: float, length: int) -> Samples:
    phase = np.arange(length, dtype=np.float32) * np.float32(radians)
    rotation: Samples = np.cos(phase) + np.complex64(1j) * np.sin(phase)
    return rotation
