import logging
import os
import unittest
from unittest import mock

import numpy as np
from fake_daemon import FakeDaemon, always

from slotgate import Driver, Outcome, Verdict
from slotgate._messages import Attach, Detach, Refuse, Report

SLOT_NS = 1_000_000
STRANGER = 54321

logging.getLogger("slotgate").addHandler(logging.NullHandler())


class DriverCase(unittest.TestCase):
    def setUp(self):
        clock = mock.patch("slotgate._driver.time.monotonic", lambda: self.now)
        self.now = 100.0
        clock.start()
        self.addCleanup(clock.stop)
        self.daemon = FakeDaemon(self)
        self.driver = Driver(self.daemon.dir)
        self.addCleanup(self.driver.close)
        self.radio = self.driver.attach("sdr0", SLOT_NS, 8)

    def exchange(self, after=0.0):
        self.now += after
        self.driver.exchange()
        return self.daemon.received()

    def connect(self, after=0.0):
        self.exchange(after)
        self.daemon.hello()
        self.daemon.welcome()
        return self.exchange()

    def verdict_after(self, message, slot, uid=None):
        self.daemon.send(message, uid)
        self.driver.exchange()
        return self.radio.decide(slot)

    def granted(self):
        self.connect()
        self.assertIs(self.verdict_after(always(1, 0), 0), Verdict.TRANSMIT)


class ReportTest(DriverCase):
    def test_reports_gaps_as_unknown_and_counts_ungranted_slots(self):
        self.radio.decide(100)
        self.assertEqual(self.connect(), [Attach(1, "sdr0", SLOT_NS, 8, 100)])
        self.radio.report(100, Outcome.IDLE)
        self.radio.report(102, Outcome.BUSY)
        self.radio.report(102, Outcome.IDLE)
        self.assertEqual(self.exchange(), [Report(1, 100, bytes([0, 4, 1]), late=1)])
        self.assertEqual(self.exchange(), [])

    def test_common_slots_are_claimed_only_on_request(self):
        self.driver.attach("sdr1", SLOT_NS, 8, common_slots=True)
        self.assertEqual([attach.common_slots for attach in self.connect()], [None, 1])

    def test_sources_mark_only_busy_slots_of_the_own_network(self):
        self.connect()
        for slot in range(1024):  # so that a mark left from the last lap would show
            self.radio.report(slot, Outcome.BUSY, own_network=True)
        self.assertEqual(self.exchange()[0].sources, b"\1" * 1024)
        self.radio.report(1024, Outcome.BUSY, own_network=False)
        self.radio.report(1026, Outcome.BUSY, own_network=np.True_)
        self.radio.report(1027, Outcome.FAILURE, own_network=True)
        self.radio.report(1028, Outcome.BUSY)
        self.assertEqual(self.exchange(), [Report(1, 1024, bytes([1, 4, 1, 3, 1]), sources=bytes([0, 0, 1, 0, 0]))])

    def test_a_full_queue_loses_no_outcome(self):
        self.connect()
        for slot in range(1000):
            self.radio.report(slot, Outcome(slot % 4))
            self.driver.exchange()
        reports = self.daemon.received()
        self.assertLess(len(reports), 1000, "the queue never filled")
        self.assertEqual(b"".join(r.outcomes for r in reports + self.exchange()), bytes(range(4)) * 250)

    def test_a_long_stall_sends_the_latest_outcomes(self):
        self.connect()
        self.radio.report(10**12, Outcome.IDLE)
        self.assertEqual(self.exchange(), [Report(1, 10**12 - 1023, b"\4" * 1023 + b"\0")])

    def test_slots_may_be_numpy_integers(self):
        self.granted()
        self.radio.report(np.uint64(0), Outcome.SUCCESS)
        self.assertIs(self.radio.decide(np.int64(1)), Verdict.TRANSMIT)
        self.assertEqual(self.exchange(), [Report(1, 0, bytes([2]))])

    def test_a_detached_radio_is_silent(self):
        self.granted()
        self.driver.detach(self.radio)
        self.assertEqual(self.daemon.received(), [Detach(1)])
        self.assertIs(self.radio.decide(0), Verdict.NO_GRANT)

    def test_bad_arguments_are_named(self):
        for cause, args in [("name", ("", SLOT_NS, 8)), ("name", ("a\n", SLOT_NS, 8)), ("name", ("é" * 33, SLOT_NS, 8)),
                            ("in use", ("sdr0", SLOT_NS, 8)), ("slot_ns", ("a", 9999, 8)), ("slot_ns", ("a", 1e6, 8)),
                            ("lookahead", ("a", SLOT_NS, 0)), ("lookahead", ("a", SLOT_NS, 1025))]:
            self.assertRaisesRegex(ValueError, cause, self.driver.attach, *args)
        self.assertRaisesRegex(ValueError, "slot", self.radio.decide, -1)
        self.assertRaisesRegex(ValueError, "Outcome", self.radio.report, 0, 5)


class RecoveryTest(DriverCase):
    def test_falls_silent_when_the_daemon_dies_and_attaches_to_the_next(self):
        self.granted()
        self.daemon.stop()
        self.radio.report(0, Outcome.SUCCESS)
        self.driver.exchange()
        self.assertIs(self.radio.decide(1), Verdict.NO_GRANT)
        self.assertIn("is slotgate running?", self.radio.error)
        self.daemon.start()
        self.assertEqual(self.connect(after=0.11), [Attach(2, "sdr0", SLOT_NS, 8, 1)])
        self.assertIs(self.verdict_after(always(1, 1), 1), Verdict.NO_GRANT, "took the old attachment's grant")
        self.assertIs(self.verdict_after(always(2, 1), 1), Verdict.TRANSMIT)
        self.assertIsNone(self.radio.error)

    def test_a_frozen_daemon_gets_one_lease_and_then_a_new_hello(self):
        self.granted()
        for slot in range(8):
            self.assertIs(self.radio.decide(slot), Verdict.TRANSMIT)
            self.radio.report(slot, Outcome.SUCCESS)
            self.exchange()
        self.assertIs(self.radio.decide(8), Verdict.NO_GRANT)
        self.exchange(after=1.1)
        self.assertIn("stopped granting", self.radio.error)
        self.exchange(after=0.11)
        self.daemon.hello()

    def test_a_radio_starved_alone_attaches_again_on_the_same_link(self):
        self.driver.attach("sdr1", SLOT_NS, 8)
        self.granted()
        self.assertEqual(self.exchange(after=1.1), [Attach(3, "sdr1", SLOT_NS, 8, 0)])
        self.assertIs(self.radio.decide(0), Verdict.TRANSMIT)

    def test_a_refusal_drops_the_grant_and_is_retried_after_a_second(self):
        self.granted()
        self.assertIs(self.verdict_after(Refuse(4, 1, "name\x1b[2J in use"), 0), Verdict.NO_GRANT)
        self.assertIn(r"name\x1b[2J in use", self.radio.error)
        self.assertEqual(self.exchange(after=0.9), [])
        self.assertEqual(self.exchange(after=0.2), [Attach(2, "sdr0", SLOT_NS, 8, 0)])

    def test_an_unknown_radio_attaches_at_once(self):
        self.granted()
        self.daemon.send(Refuse(6, 1))
        self.assertEqual(self.exchange(), [Attach(2, "sdr0", SLOT_NS, 8, 0)])

    def test_a_refused_link_drops_every_grant(self):
        self.granted()
        self.assertIs(self.verdict_after(Refuse(7, text="too fast"), 0), Verdict.NO_GRANT)
        self.assertIn("too fast", self.radio.error)

    def test_a_bad_port_file_is_named(self):
        for text in "", "0\n", "12", "-1\n", "4294967296\n":
            with open(self.daemon.port_file, "w") as file:
                file.write(text)
            self.radio.error = None
            self.exchange(after=0.11)
            self.assertIn("holds no port number", self.radio.error)


class CredentialTest(DriverCase):
    def setUp(self):
        self.assertEqual(os.geteuid(), 0, "these tests send as other users, which takes root")
        super().setUp()

    def test_a_welcome_from_a_stranger_is_ignored(self):
        self.exchange()
        self.daemon.hello()
        self.daemon.welcome(uid=STRANGER)
        self.assertEqual(self.exchange(), [])
        self.exchange(after=0.6)
        self.assertIn("no answer to HELLO", self.radio.error)

    def test_only_root_and_the_owner_of_the_port_file_are_heard(self):
        os.chown(self.daemon.port_file, STRANGER + 1, -1)
        self.connect()
        self.assertIs(self.verdict_after(always(1, 0), 0, uid=STRANGER), Verdict.NO_GRANT)
        self.assertIs(self.verdict_after(always(1, 0), 0, uid=STRANGER + 1), Verdict.TRANSMIT)
        self.assertIs(self.verdict_after(Refuse(2), 0, uid=STRANGER), Verdict.TRANSMIT)
        self.assertIs(self.verdict_after(Refuse(2), 0, uid=0), Verdict.NO_GRANT)
