"""The command line."""

import argparse
from collections.abc import Callable

from slotgate import DEFAULT_RUNTIME_DIR


def _between(kind: type, low: float, high: float) -> Callable[[str], float]:
    def number(text: str) -> float:
        value: float = kind(text)
        if not low <= value <= high:
            raise argparse.ArgumentTypeError(f"use {low} to {high}")
        return value
    return number


def parse() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="iq_channel", formatter_class=argparse.ArgumentDefaultsHelpFormatter,
        description="Secondaries and a primary on one simulated channel of IQ samples, gated by a running slotgate.")
    add, decibels = parser.add_argument, _between(float, -40, 40)
    add("--runtime-dir", default=DEFAULT_RUNTIME_DIR, metavar="DIR", help="the daemon's runtime directory")
    add("--users", type=_between(int, 1, 32), default=3, help="secondaries that send; one more receives")
    add("--slots", type=_between(int, 1, 1_000_000), default=5000, help="length of the run")
    add("--t-pac", type=_between(float, 1, 1e6), default=8, help="mean packets in one of the primary's bursts")
    add("--t-int", type=_between(float, 2, 1e6), default=20, help="mean slots from one burst to the next")
    add("--snr", type=decibels, default=20, metavar="DB", help="of the secondaries at one another")
    add("--primary-snr", type=decibels, default=argparse.SUPPRESS, metavar="DB",
        help="of the primary at the secondaries (default: as --snr)")
    add("--margin", type=decibels, default=1, metavar="DB", help="of the energy threshold over the noise")
    add("--ack-overlaps", action="store_true", help="acknowledge a frame even if another signal lay under it")
    add("--real-time", action="store_true", help="follow the wall clock, and drop bursts that come late")
    add("--gap", type=_between(float, 0.1, 100), default=argparse.SUPPRESS, metavar="MS",
        help="each of a slot's two processing gaps (default: 0.2, or 7.2 in real time)")
    add("--wait-for-grants", action="store_true", help="stop the clock until the daemon has answered each report")
    add("--sources", action="store_true", help="every station decodes frames, so that the daemon may forecast")
    add("--lookahead", type=_between(int, 1, 1024), default=128, help="slots in a grant")
    add("--seed", type=_between(int, 0, 2**63), default=1, help="of the noise and the primary, not the daemon's draws")
    add("--trace", type=argparse.FileType("w"), metavar="FILE", help="write what each slot held, as CSV")
    add("--json", action="store_true", help="print one JSON object")
    options = parser.parse_args()
    if options.t_int < options.t_pac + 1:
        parser.error("--t-int must be at least --t-pac + 1, or the primary never rests")
    if options.real_time and options.wait_for_grants:
        parser.error("--real-time waits for nobody: leave out --wait-for-grants")
    vars(options).setdefault("primary_snr", options.snr)
    vars(options).setdefault("gap", 7.2 if options.real_time else 0.2)
    return options
