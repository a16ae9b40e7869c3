"""The gate block in a running flowgraph, against a scripted daemon."""

import queue
import time
import unittest
from unittest import mock

import numpy as np
import pmt
from fake_daemon import FakeDaemon, always
from gnuradio import blocks, gr
from test_receive import FRAME, LAYOUT, MODEM

from slotgate._messages import Attach, Detach
from slotgate.gr import SlotGate, SlotLayout, _pmts
from slotgate.gr._frame import unpack

PATIENCE = 60
FIRST = 250_000_000_000  # the slot that starts at 1,900,000,000 s


def until(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline, "timed out"
        time.sleep(0.002)


def uhd_event(code, slot, offset):
    """A message of UHD's sink, stamped so many samples into a slot."""
    event = pmt.dict_add(pmt.make_dict(), pmt.intern("event_code"), pmt.list1(pmt.intern(code)))
    if slot is not None:
        seconds, fraction = LAYOUT.time_of(slot * LAYOUT.slot + offset)
        stamp = pmt.cons(pmt.from_long(seconds), pmt.from_double(fraction))
        event = pmt.dict_add(event, pmt.intern("time_spec"), stamp)
    return pmt.cons(pmt.intern("uhd_async_msg"), event)


class GateCase(unittest.TestCase):
    def setUp(self):
        clock = mock.patch("slotgate._driver.time", monotonic=lambda: 100.0)  # so that a slow host times nothing out
        clock.start()
        self.addCleanup(clock.stop)
        self.daemon = FakeDaemon(self)
        self.gate = SlotGate(LAYOUT, MODEM, "sdr0", 1, 2, queue_limit=2, attempts=2, runtime_dir=self.daemon.dir)
        self.outcomes = queue.Queue()
        self.gate.message_port_pub = lambda _, message: self.outcomes.put(pmt.to_python(message))
        self.sink = blocks.vector_sink_c()
        self.graph = gr.top_block()
        self.graph.connect(self.gate, self.sink)
        self.graph.start()
        self.addCleanup(self.graph.wait)
        self.addCleanup(self.graph.stop)
        self.slot = FIRST - 3
        self.end_slot()
        self.daemon.hello()
        self.daemon.welcome()
        self.end_slot()
        self.daemon.send(always(1, FIRST - 1, slots=64))

    def post(self, port, message):
        self.gate.to_basic_block()._post(pmt.intern(port), message)
        until(lambda: self.gate.nmsgs(pmt.intern(port)) == 0)

    def enqueue(self, *payloads):
        for payload in payloads:
            self.post("pdus", pmt.cons(pmt.PMT_NIL, _pmts.make(payload)))

    def end_slot(self, busy=False, late=False, ack=None):
        self.post("slots", _pmts.make_dict(slot=self.slot, busy=busy, late=late, ack=ack))
        self.slot += 1
        said = self.outcomes.get(timeout=PATIENCE)
        until(lambda: not self.gate._bursts)
        return said

    def tags(self, key):
        return [(tag.offset, pmt.to_python(tag.value)) for tag in self.sink.tags() if str(tag.key) == key]

    def frames(self, count):
        """Wait for so many bursts, and demodulate all that there are."""
        until(lambda: len(ends := self.tags("tx_eob")) >= count and len(self.sink.data()) > ends[-1][0])
        samples = np.array(self.sink.data(), np.complex64)
        return [unpack(MODEM.demodulate(samples[at:at + length], 0).data) for at, length in self.tags("packet_len")]

    def uhd_says(self, code, slot=None, offset=0):
        self.post("async_msgs", uhd_event(code, slot, offset))


class GateBlockTest(GateCase):
    def test_one_tagged_burst_a_slot_until_it_is_acknowledged(self):
        self.enqueue(b"one", b"two")
        self.end_slot()
        [one] = self.frames(1)
        length = len(self.sink.data())
        self.assertEqual([self.tags(key) for key in ("tx_sob", "tx_time", "packet_len", "tx_eob")],
                         [[(0, True)], [(0, (1_900_000_000, 64e-6))], [(0, length)], [(length - 1, True)]])
        self.assertEqual(self.end_slot(ack=one._replace(source=9).ack().pack())["outcome"], "failure")
        self.assertEqual(self.end_slot(ack=one.ack().pack())["outcome"], "success")
        self.assertEqual([frame.payload for frame in self.frames(3)], [b"one", b"one", b"two"])
        self.assertEqual(b"".join(m.outcomes for m in self.daemon.received()[1:]), bytes([0, 3, 2]))

    def test_an_empty_queue_reports_what_was_heard(self):
        self.assertEqual([self.end_slot(busy)["outcome"] for busy in (False, True, False)], ["idle", "busy", "idle"])
        self.assertEqual(len(self.sink.data()), 0)

    def test_a_late_burst_is_unknown_and_costs_no_attempt(self):
        self.enqueue(b"one")
        self.end_slot()
        for code, outcome in ("time_error", "unknown"), ("underflow", "unknown"), ("burst_ack", "failure"):
            self.uhd_says(code)
            said = self.end_slot()
            self.assertEqual((said["outcome"], said["queued"]), (outcome, 1))

    def test_a_burst_known_to_be_late_is_held_back(self):
        self.enqueue(b"one")
        self.assertFalse(self.end_slot(late=True)["sending"])
        self.assertEqual(self.end_slot()["outcome"], "unknown")

    def test_drops_are_counted_and_explained(self):
        with self.assertLogs("slotgate") as logs:
            self.enqueue(bytes(self.gate.mtu + 1), bytes(self.gate.mtu), b"two", b"three")
            self.post("pdus", pmt.intern("not a PDU"))
            said = [self.end_slot() for _ in range(3)][-1]
        self.assertEqual((said["queued"], said["dropped"]), (1, 4))
        self.assertRegex("".join(logs.output), "do not fit.*queue is full.*none of 2 attempts")

    def test_acks_go_out_in_their_sub_slot_and_only_with_a_grant(self):
        self.post("acks", _pmts.make_dict(slot=self.slot, ack=FRAME._replace(sequence=1).ack().pack()))
        self.end_slot()
        self.post("acks", _pmts.make_dict(slot=self.slot - 1, ack=FRAME._replace(sequence=2).ack().pack()))
        self.post("acks", _pmts.make_dict(slot=self.slot, ack=FRAME.ack().pack()))
        self.assertEqual(self.frames(1), [FRAME.ack()])
        self.assertEqual(self.tags("tx_time"), [(0, (1_900_000_000, 5.064e-3))])

    def test_a_clock_set_back_attaches_afresh(self):
        self.assertTrue(self.end_slot()["granted"])
        self.slot = 5
        self.assertFalse(self.end_slot()["granted"])
        self.assertEqual(self.daemon.received()[-1], Detach(1))
        self.daemon.hello()
        self.daemon.welcome()
        self.end_slot()
        self.assertEqual(self.daemon.received(), [Attach(2, "sdr0", LAYOUT.slot_ns, 16, 7)])

    def test_slots_are_common_once_the_radio_keeps_calendar_time(self):
        self.assertEqual(self.daemon.received(), [Attach(1, "sdr0", LAYOUT.slot_ns, 16, FIRST - 1, common_slots=1)])

    def test_the_responder_supplies_the_sources(self):
        self.end_slot(busy=True)
        for slot, own_network in (self.slot, True), (self.slot, False), (self.slot + 1, True):
            self.post("acks", _pmts.make_dict(slot=slot, own_network=own_network))
            self.end_slot(busy=True)
        self.assertEqual([report.sources for report in self.daemon.received()[1:]], [None, b"\1", b"\0", b"\0"])

    def test_sub_slots_too_short_are_refused(self):
        for cause, data, ack in ("an ACK needs", 4e-3, 1e-3), ("a frame needs", 1e-3, 2e-3):
            layout = SlotLayout(250_000, data, ack, 1e-3, 0)
            self.assertRaisesRegex(ValueError, cause, SlotGate, layout, MODEM, "a", 1, 2, runtime_dir=self.daemon.dir)
