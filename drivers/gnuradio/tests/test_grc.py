"""The UHD flowgraph, on a model of a USRP."""

import importlib.util
import os
import pathlib
import subprocess
import tempfile
import unittest
from unittest import mock

import pmt
from gnuradio import uhd

ROOT = pathlib.Path(__file__).parents[1]
GPS_EPOCH = 1_900_000_000


class Usrp(mock.MagicMock):
    """An RFNoC device whose GPSDO tells a wrong time until it locks. It is its own clock, so nothing really sleeps."""

    def _get_child_mock(self, **kwargs):
        return mock.MagicMock(**kwargs)

    def power_up(self, locks_at, missed_edges=0, sensors=("ref_locked", "gps_locked", "gps_time")):
        self.now, self.offset, self.locks_at, self.missed_edges, self.sensors = 0.5, 0, locks_at, missed_edges, sensors
        return self

    def monotonic(self):
        return self.now

    def sleep(self, seconds):
        self.now += seconds

    def set_rx_agc(self, *_):
        raise RuntimeError("NotImplementedError: set_rx_agc() is not supported on this radio!")

    def get_mboard_sensor_names(self, _=0):
        return list(self.sensors)

    def get_mboard_sensor(self, name, _=0):
        assert name in self.sensors
        if name == "gps_time":
            self.now = int(self.now) + 1.1  # it answers just after the next edge
        locked = self.now >= self.locks_at
        return mock.Mock(to_bool=lambda: locked, to_int=lambda: int(self.now) + (GPS_EPOCH if locked else 1234))

    def set_time_next_pps(self, time):
        self.offset = time.get_full_secs() - (int(self.now) + 1) - (self.missed_edges > 0)
        self.missed_edges -= 1

    def get_time_last_pps(self, _=0):
        return uhd.time_spec(float(int(self.now) + self.offset))


class UhdFlowgraphTest(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        with tempfile.TemporaryDirectory() as out:
            env = {**os.environ, "HOME": out, "GRC_BLOCKS_PATH": str(ROOT / "grc"), "PYTHONPATH": str(ROOT)}
            grcc = subprocess.run(["grcc", "-o", out, ROOT / "examples/uhd_node.grc"], env=env, text=True,
                                  stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
            assert grcc.returncode == 0, grcc.stdout
            spec = importlib.util.spec_from_file_location("uhd_node", os.path.join(out, "uhd_node.py"))
            cls.module = importlib.util.module_from_spec(spec)
            spec.loader.exec_module(cls.module)

    def main(self, usrp):
        """Run the flowgraph's main up to its start, with the radio and the TAP interface replaced."""
        module, self.started = self.module, []
        module.uhd = mock.MagicMock(usrp_source=lambda *_: usrp, time_spec=uhd.time_spec)
        module.network, module.signal, module.time = mock.MagicMock(), mock.Mock(), usrp
        node = module.uhd_node
        node.connect, node.msg_connect, node.wait = mock.Mock(), mock.Mock(), mock.Mock()
        node.start = lambda graph: self.started.append(graph)
        with mock.patch("time.sleep", usrp.sleep), mock.patch("time.monotonic", usrp.monotonic):
            module.main(options=module.argument_parser().parse_args([]))
        return self.started[0]

    def test_it_builds_its_blocks_on_a_radio_without_agc(self):
        node = self.main(Usrp().power_up(locks_at=0))
        self.assertGreaterEqual(node.gate.mtu, 1514)
        self.assertEqual(node.layout.slot_ns, 50_000_000)
        self.assertEqual(self.module.uhd.usrp_sink.call_args.args[2], "packet_len")
        node.msg_connect.assert_any_call((node.sink, "async_msgs"), (node.gate, "async_msgs"))
        for call in node.msg_connect.call_args_list:
            for block, port in call.args:
                if not isinstance(block, mock.Mock):
                    self.assertTrue(block.has_msg_port(pmt.intern(port)), port)

    def test_it_starts_on_the_time_of_a_locked_gps(self):
        for usrp in Usrp().power_up(locks_at=200), Usrp().power_up(locks_at=0, missed_edges=1):
            self.main(usrp)
            self.assertEqual(usrp.offset, GPS_EPOCH)

    def test_it_does_not_start_without_gps_time(self):
        for cause, usrp in [("no lock.*antenna", Usrp().power_up(locks_at=10**6)),
                            ("no GPSDO", Usrp().power_up(locks_at=0, sensors=["ref_locked"])),
                            ("PPS", Usrp().power_up(locks_at=0, missed_edges=100))]:
            self.assertRaisesRegex(RuntimeError, cause, self.main, usrp)
            self.assertEqual(self.started, [])
