"""What was on the air, beside what the stations made of it."""

import collections
import math
from collections.abc import Iterable
from typing import NamedTuple, Optional, TextIO

HUB = 0  # the station that receives; all the others send to it

Figures = dict[str, Optional[float]]


class Truth(NamedTuple):
    slot: int
    primary: bool
    primary_lost: bool  # by its receiver's CRC
    senders: tuple[int, ...]
    acks: int

    def outcome(self, station: int) -> str:
        transmitters = self.primary + len(self.senders)
        if station in self.senders:
            return "success" if transmitters == 1 else "failure"
        return "busy" if transmitters else "idle"


class Tally:
    def __init__(self, stations: int, slots: int, trace: Optional[TextIO]) -> None:
        self.stations, self.slots = stations, slots
        self.granted = [False] * stations
        self._trace = trace
        self._truths: list[Truth] = []
        self._outcomes: list[dict[int, str]] = [{} for _ in range(stations)]
        self._own_network: list[dict[int, bool]] = [{} for _ in range(stations)]
        self._ungranted: list[int] = []
        self._payloads: collections.Counter[tuple[int, int]] = collections.Counter()
        self._corrupt = 0
        if trace:
            print("slot,primary,primary_lost,secondary_frames,secondary_acks", file=trace, flush=True)

    def all_granted(self) -> bool:
        return all(self.granted)

    def full(self) -> bool:
        return len(self._truths) >= self.slots

    def happened(self, truth: Truth) -> None:
        self._truths.append(truth)
        if self._trace:
            row = len(self._truths), int(truth.primary), int(truth.primary_lost), len(truth.senders), truth.acks
            print(*row, sep=",", file=self._trace, flush=True)

    def detected(self, station: int, slot: int, outcome: str, granted: bool) -> None:
        self._outcomes[station][slot] = outcome
        self.granted[station] = granted
        if not granted and self._truths:
            self._ungranted.append(slot + 1)

    def decoded(self, station: int, slot: int, own_network: bool) -> None:
        self._own_network[station][slot] = own_network

    def received(self, source: int, number: int, intact: bool) -> None:
        self._payloads[source, number] += 1
        self._corrupt += not intact

    def figures(self) -> Figures:
        return {"slots": len(self._truths), **self._performance(), **self._detection(), **self._delivery()}

    def _performance(self) -> Figures:
        cycles = self._cycles()
        p_c, p_c_error = _ratio([(sum(t.primary_lost for t in c), sum(t.primary for t in c)) for c in cycles])
        p_s, p_s_error = _ratio([
            (sum(self._succeeded(t) for t in c if not t.primary), sum(not t.primary for t in c)) for c in cycles])
        return {"on_periods": len(cycles) - 1, "p_c": p_c, "p_c_error": p_c_error, "p_s": p_s, "p_s_error": p_s_error}

    def _detection(self) -> Figures:
        seen = [(truth, truth.outcome(station), self._outcomes[station].get(truth.slot, "unknown"))
                for truth in self._truths for station in range(HUB + 1, self.stations)]
        return {
            "agreement": _share(real == got for _, real, got in seen),
            "miss": _share(got == "idle" for truth, _, got in seen if truth.primary and not truth.senders),
            "false_alarm": _share(got == "busy" for _, real, got in seen if real == "idle"),
            "ack_loss": _share(got == "failure" for _, real, got in seen if real == "success"),
            "capture": _share(got == "success" for _, real, got in seen if real == "failure"),
            "sources": _share(said[truth.slot] == (len(truth.senders) == 1 and not truth.primary)
                              for truth in self._truths for station, said in enumerate(self._own_network)
                              if truth.slot in said and truth.outcome(station) == "busy"),
            "unknown": sum(got == "unknown" for _, _, got in seen),
            "ungranted": len(self._ungranted),
        }

    def _delivery(self) -> Figures:
        return {
            "bursts": sum(len(truth.senders) + truth.acks for truth in self._truths),
            "acknowledged": sum(self._succeeded(truth) for truth in self._truths),
            "delivered": len(self._payloads),
            "duplicated": sum(self._payloads.values()) - len(self._payloads),
            "corrupt": self._corrupt,
        }

    def _succeeded(self, truth: Truth) -> bool:
        return any(self._outcomes[station].get(truth.slot) == "success" for station in truth.senders)

    def _cycles(self) -> list[list[Truth]]:
        """Cut the run where the primary falls silent. The pieces are close to independent, which slots are not."""
        cycles: list[list[Truth]] = [[]]
        for truth in self._truths:
            if cycles[-1] and cycles[-1][-1].primary and not truth.primary:
                cycles.append([])
            cycles[-1].append(truth)
        return cycles


def _share(cases: Iterable[bool]) -> Optional[float]:
    counts = collections.Counter(cases)
    return counts[True] / counts.total() if counts else None


def _ratio(pairs: list[tuple[int, int]]) -> tuple[Optional[float], Optional[float]]:
    """Return the ratio of the sums, and its standard error."""
    total = sum(whole for _, whole in pairs)
    if total == 0:
        return None, None
    ratio = sum(part for part, _ in pairs) / total
    return ratio, math.sqrt(sum((part - ratio * whole) ** 2 for part, whole in pairs)) / total
