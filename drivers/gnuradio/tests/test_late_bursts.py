"""Which slot a late or broken burst is charged to, and what the log says of it."""

import pmt
from test_gate_block import GateCase, uhd_event
from test_receive import FRAME, LAYOUT

from slotgate.gr import _pmts


class ChargeTest(GateCase):
    def setUp(self):
        super().setUp()
        self.enqueue(b"one")

    def test_a_fault_that_comes_a_slot_late_spares_the_next_burst(self):
        self.end_slot()
        self.end_slot()
        self.uhd_says("time_error", self.slot - 1, LAYOUT.ack_end + 10)
        said = self.end_slot()
        self.assertEqual(said["outcome"], "failure")
        self.assertEqual(said["dropped"], 0, "the late burst cost the frame one of its two attempts")

    def test_a_late_ack_spares_the_next_burst(self):
        self.end_slot(late=True)
        self.post("acks", _pmts.make_dict(slot=self.slot, ack=FRAME.ack().pack()))
        self.frames(1)
        self.assertTrue(self.end_slot()["sending"])
        self.uhd_says("time_error", self.slot - 1, LAYOUT.ack_end + 10)
        self.assertEqual(self.end_slot()["outcome"], "failure")

    def test_a_fault_in_its_own_slot_is_unknown(self):
        self.end_slot()
        # A lost packet shows as the next one reaches the device, which is before its time.
        for code, offset in ("time_error", LAYOUT.guard), ("underflow", 500), ("seq_error", -100):
            self.uhd_says(code, self.slot, offset)
            self.assertEqual(self.end_slot()["outcome"], "unknown", code)

    def test_a_fault_still_in_its_queue_counts_before_the_slot_ends(self):
        self.end_slot()
        fault, on_slot = uhd_event("time_error", self.slot, LAYOUT.guard), self.gate._on_slot

        def with_a_fault_waiting(message):
            self.gate.to_basic_block()._post(pmt.intern("async_msgs"), fault)
            on_slot(message)

        self.gate._on_slot = with_a_fault_waiting
        self.assertEqual(self.end_slot()["outcome"], "unknown")


class LogTest(GateCase):
    def log_of(self, *steps):
        with self.assertLogs("slotgate") as logs:
            for step in (*steps, self.end_slot):
                said = step()
        return "".join(logs.output), said

    def test_a_burst_held_back_is_logged(self):
        self.enqueue(b"one")
        log, said = self.log_of(lambda: self.end_slot(late=True))
        self.assertRegex(log, "late.*held back.*gap")
        self.assertEqual(said["late"], 1)

    def test_a_burst_that_the_radio_calls_late_is_logged_once(self):
        self.enqueue(b"one")
        self.end_slot()
        log, said = self.log_of(*[lambda: self.uhd_says("time_error", self.slot, 100)] * 3)  # once for each packet
        self.assertRegex(log, "time_error.*gap")
        self.assertEqual(said["late"], 1)

    def test_an_ack_that_misses_its_sub_slot_is_logged(self):
        self.end_slot()
        log, said = self.log_of(lambda: self.post("acks", _pmts.make_dict(slot=self.slot, late=True)),
                                lambda: self.post("acks", _pmts.make_dict(slot=self.slot - 1, ack=FRAME.ack().pack())))
        self.assertRegex(log, "late.*ACK.*gap")
        self.assertEqual(said["late"], 2)

    def test_the_peer_is_not_blamed_for_bursts_that_may_never_have_left(self):
        self.enqueue(b"one")
        log, _ = self.log_of(self.end_slot, self.end_slot)
        self.assertRegex(log, "did not confirm 2.*late.*gap")

    def test_the_peer_is_named_when_the_radio_confirmed_every_burst(self):
        self.enqueue(b"one")
        log, _ = self.log_of(*[self.end_slot, lambda: self.uhd_says("burst_ack", self.slot, 600)] * 2)
        self.assertIn("station 2 acknowledged none of 2 attempts", log)
        self.assertNotIn("late", log)
