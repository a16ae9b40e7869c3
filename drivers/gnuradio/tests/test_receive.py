"""The sensor and the responder, in real flowgraphs."""

import collections
import unittest

import numpy as np
import pmt
from gnuradio import blocks, gr

from slotgate.gr import DqpskModem, SlotLayout, SlotResponder, SlotSensor
from slotgate.gr._frame import Frame

LAYOUT = SlotLayout(250_000, data=4e-3, ack=1.6e-3, gap=1e-3, guard=64e-6)
MODEM = DqpskModem()
NOISE_DB, THRESHOLD_DB = -40, -38
FRAME = Frame(False, 1, 2, 7, b"hello")


def noise(slots):
    random = np.random.default_rng(1)
    return (random.standard_normal(2 * slots * LAYOUT.slot) * 10 ** (NOISE_DB / 20) / 2**0.5).astype("f4").view("c8")


def add(stream, slot, data, offset=0, gain=1.0):
    """Add a burst that is a little late and 500 Hz off."""
    burst = MODEM.modulate(data)
    start = slot * LAYOUT.slot + offset + LAYOUT.guard + 5
    stream[start:start + len(burst)] += gain * burst * np.exp(1j + 2j * np.pi * 500 / 250_000 * np.arange(len(burst)))


def rx_time(offset, seconds, fraction):
    value = pmt.make_tuple(pmt.from_uint64(seconds), pmt.from_double(fraction))
    return gr.tag_utils.python_to_tag((offset, pmt.intern("rx_time"), value, pmt.PMT_F))


def rx_rate(offset, rate):
    return gr.tag_utils.python_to_tag((offset, pmt.intern("rx_rate"), pmt.to_pmt(rate), pmt.PMT_F))


def run(block, stream, tags=(), chunk=100):
    """Return what the block publishes, by port."""
    said = collections.defaultdict(list)
    block.message_port_pub = lambda port, message: said[str(port)].append(pmt.to_python(message))
    graph = gr.top_block()
    graph.connect(blocks.vector_source_c(stream.tolist(), False, 1, list(tags)), block)
    work = block.work
    block.work = lambda inputs, outputs: work([inputs[0][:chunk]], outputs)
    graph.run()
    return said


class SensorTest(unittest.TestCase):
    def sense(self, *args, **kwargs):
        return run(SlotSensor(LAYOUT, MODEM, THRESHOLD_DB), *args, **kwargs)["slots"]

    def test_energy_gives_busy(self):
        stream = noise(4)
        add(stream, 1, b"x", gain=0.06)  # short and weak: the mean of the whole sub-slot would hide it
        stream[3 * LAYOUT.slot + 5] = np.nan
        slots = self.sense(stream)
        self.assertEqual([(s["slot"], s["busy"], s["late"]) for s in slots],
                         [(0, False, False), (1, True, False), (2, False, False), (3, True, False)])
        self.assertAlmostEqual(slots[0]["power_db"], NOISE_DB, delta=1)

    def test_an_ack_needs_its_crc(self):
        stream, ack = noise(3), FRAME.ack().pack()
        add(stream, 0, ack, LAYOUT.ack_start)
        add(stream, 1, ack[:-1] + bytes([ack[-1] ^ 1]), LAYOUT.ack_start)
        add(stream, 2, FRAME._replace(payload=b"").pack(), LAYOUT.ack_start)
        self.assertEqual([bytes(s.get("ack", [])) for s in self.sense(stream)], [ack, b"", b""])

    def test_rx_time_numbers_the_slots_and_an_overrun_leaves_a_gap(self):
        seconds = 1_900_000_000  # a whole number of 7.6 ms slots
        first = seconds * 250_000 // LAYOUT.slot
        tags = [rx_time(0, seconds, 0.0), rx_time(LAYOUT.slot + 500, seconds, (3 * LAYOUT.slot + 500) / 250_000)]
        self.assertEqual([s["slot"] - first for s in self.sense(noise(4), tags)], [0, 4, 5])

    def test_slots_follow_the_time_when_the_device_rounds_its_rate(self):
        seconds, slots = 1_900_000_000, 300
        first = seconds * 250_000 // LAYOUT.slot
        for rate in 250_900.25, 249_100.0:  # a count of samples is a whole slot out by the end
            with self.subTest(rate):
                stream, burst = noise(slots), MODEM.modulate(b"x")
                for slot in 1, 150, 290:
                    at = round((slot * LAYOUT.slot + LAYOUT.guard) * rate / 250_000)
                    stream[at:at + len(burst)] += burst
                said = self.sense(stream, [rx_time(0, seconds, 0.0), rx_rate(0, rate)], chunk=1000)
                self.assertEqual([s["slot"] - first for s in said if s["busy"]], [1, 150, 290])
                self.assertEqual([s["slot"] - first for s in said[:295]], list(range(295)))

    def test_a_rate_far_from_the_layouts_stops_the_slots_until_it_is_put_right(self):
        for rate in 260_416.7, 0.0, float("nan"), "fast":
            with self.subTest(rate), self.assertLogs("slotgate", "ERROR") as logs:
                later = 3 * LAYOUT.slot
                tags = [rx_rate(LAYOUT.slot, rate), rx_rate(later, 250e3), rx_time(later, 0, 7 * LAYOUT.slot / 250e3)]
                self.assertEqual([s["slot"] for s in self.sense(noise(4), tags)], [0, 7])
                self.assertRegex("".join(logs.output), f"{rate}.*samp_rate")

    def test_a_backlog_is_late(self):
        self.assertEqual([s["late"] for s in self.sense(noise(2)[:-1], chunk=10**6)], [True, False])


class ResponderTest(unittest.TestCase):
    def respond(self, stream):
        said = run(SlotResponder(LAYOUT, MODEM, 2, THRESHOLD_DB), stream)
        return [bytes(data) for _, data in said["pdus"]], ["ack" in answer for answer in said["acks"]]

    def test_a_repeat_is_acknowledged_but_delivered_once(self):
        stream = noise(4)
        for slot, frame in enumerate([FRAME, FRAME, FRAME._replace(destination=3), FRAME._replace(sequence=8)]):
            add(stream, slot, frame.pack())
        self.assertEqual(self.respond(stream), ([b"hello", b"hello"], [True, True, False, True]))

    def test_equal_signals_destroy_each_other(self):
        stream = noise(1)
        add(stream, 0, FRAME.pack())
        add(stream, 0, bytes(range(30)), offset=2)
        self.assertEqual(self.respond(stream), ([], [False]))

    def test_a_frame_that_drowns_another_gets_no_ack(self):
        stream = noise(1)
        add(stream, 0, FRAME.pack())
        add(stream, 0, bytes(range(12)), gain=0.1)
        self.assertEqual(self.respond(stream), ([b"hello"], [False]))

    def test_only_a_lone_good_frame_is_of_the_own_network(self):
        stream = noise(5)
        add(stream, 0, FRAME.pack())
        add(stream, 1, FRAME._replace(destination=3).pack())
        add(stream, 2, bytes(range(30)))  # the same waveform, but no frame
        add(stream, 3, FRAME._replace(destination=3).pack())
        add(stream, 3, bytes(range(12)), gain=0.1)
        said = run(SlotResponder(LAYOUT, MODEM, 2, THRESHOLD_DB), stream)["acks"]
        self.assertEqual([s["own_network"] for s in said], [True, True, False, False, False])

    def test_a_frame_heard_too_late_is_delivered_and_its_ack_is_called_late(self):
        stream = noise(1)
        add(stream, 0, FRAME.pack())
        said = run(SlotResponder(LAYOUT, MODEM, 2, THRESHOLD_DB), stream, chunk=10**6)
        self.assertEqual((len(said["pdus"]), said["acks"]), (1, [{"slot": 0, "late": True, "own_network": False}]))


class ArgumentTest(unittest.TestCase):
    def test_bad_values_are_named(self):
        for cause, make in [("samp_rate", lambda: SlotLayout(1e6 / 3, 1, 1, 1, 0)),
                            ("gap", lambda: SlotLayout(1e6, 1, 1, 0, 0)),
                            ("data", lambda: SlotLayout(1e6, float("nan"), 1, 1, 0)),
                            ("two guards", lambda: SlotLayout(1e6, 1, 1, 1, 0.5)),
                            ("10 s", lambda: SlotLayout(1e6, 10, 1, 1, 0)),
                            ("sps", lambda: DqpskModem(sps=1)),
                            ("threshold", lambda: SlotSensor(LAYOUT, MODEM, float("inf"))),
                            ("address", lambda: SlotResponder(LAYOUT, MODEM, 256, -50))]:
            self.assertRaisesRegex(ValueError, cause, make)
