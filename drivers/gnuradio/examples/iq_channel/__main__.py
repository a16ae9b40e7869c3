"""Secondaries and a primary share one channel of IQ samples, gated by a running slotgate daemon."""

import argparse
import gc
import json
import random
import sys

import numpy as np
from air import Air
from gnuradio import gr
from medium import Medium
from options import parse
from primary import Primary
from propagation import AMPLITUDE, Propagation
from station import Station
from tally import Figures, Tally

from slotgate.gr import DqpskModem, SlotLayout

MEANINGS = {
    "slots": "slots simulated",
    "on_periods": "bursts of the primary",
    "p_c": "share of the primary's attempts that its receiver lost",
    "p_c_error": "its standard error",
    "p_s": "share of the primary's off slots with an acknowledged frame",
    "p_s_error": "its standard error",
    "agreement": "share of detected outcomes that match the truth",
    "miss": "the primary alone, sensed as idle",
    "false_alarm": "an empty slot, sensed as busy",
    "ack_loss": "a lone frame, not acknowledged",
    "capture": "a frame in a collision, acknowledged",
    "sources": "share of busy slots rightly told apart as a lone secondary's or not",
    "unknown": "outcomes reported as unknown",
    "ungranted": "slots that a station had no grant for",
    "bursts": "frames and ACKs that the secondaries radiated",
    "acknowledged": "frames acknowledged",
    "delivered": "payloads delivered",
    "duplicated": "payloads delivered twice",
    "corrupt": "payloads that differ from what was sent",
    "late": "bursts that reached the transmitter too late",
}


def run(options: argparse.Namespace) -> Figures:
    layout = SlotLayout(250_000, data=4e-3, ack=1.6e-3, gap=options.gap / 1000, guard=64e-6)
    modem = DqpskModem(amplitude=AMPLITUDE)
    tally = Tally(options.users + 1, options.slots, options.trace)
    medium = Medium(layout, tally.stations, options.real_time)
    noise, traffic = (np.random.default_rng([options.seed, stream]) for stream in range(2))
    propagation = Propagation(layout, tally.stations, options.snr, options.primary_snr, noise)
    air = Air(layout, medium, propagation, Primary(layout, modem, options.t_pac, options.t_int, traffic), tally)
    random.seed(options.seed)  # for the first sequence numbers
    graph = gr.top_block("iq_channel")
    stations = [Station(graph, air, medium, tally, layout, modem, n, options) for n in range(tally.stations)]
    gc.freeze()  # a full collection over all of GNU Radio would stall every station for several slots
    graph.start()
    try:
        air.finished.wait()
    except KeyboardInterrupt:
        tally.slots = 0  # end the run here, and print what there is
        air.finished.wait()
    finally:
        graph.stop()
        graph.wait()
    if air.error:
        sys.exit(f"iq_channel: {air.error}")
    return {**tally.figures(), "late": sum(station.antenna.late for station in stations)}


def main() -> None:
    options = parse()
    figures = run(options)
    if options.json:
        print(json.dumps(figures))
        return
    for name, value in figures.items():
        text = "-" if value is None else f"{value:.4f}" if isinstance(value, float) else str(value)
        print(f"{name:<13}{text:>8}  {MEANINGS[name]}")


if __name__ == "__main__":
    main()
