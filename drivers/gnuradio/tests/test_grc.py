import importlib.util
import os
import pathlib
import subprocess
import tempfile
import unittest
from unittest import mock

import pmt

ROOT = pathlib.Path(__file__).parents[1]


class UhdFlowgraphTest(unittest.TestCase):
    def compile(self):
        with tempfile.TemporaryDirectory() as out:
            env = {**os.environ, "HOME": out, "GRC_BLOCKS_PATH": str(ROOT / "grc"), "PYTHONPATH": str(ROOT)}
            grcc = subprocess.run(["grcc", "-o", out, ROOT / "examples/uhd_node.grc"], env=env, text=True,
                                  stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
            self.assertEqual(grcc.returncode, 0, grcc.stdout)
            spec = importlib.util.spec_from_file_location("uhd_node", os.path.join(out, "uhd_node.py"))
            module = importlib.util.module_from_spec(spec)
            spec.loader.exec_module(module)
        return module

    def test_it_compiles_and_builds_its_blocks(self):
        module = self.compile()
        # There is no USRP here, so the radio and the TAP interface are mocks and nothing is started.
        module.uhd, module.network, module.time = mock.MagicMock(), mock.MagicMock(), mock.MagicMock()
        module.uhd_node.connect, module.uhd_node.msg_connect = mock.Mock(), mock.Mock()
        node = module.uhd_node()
        self.assertGreaterEqual(node.gate.mtu, 1514)
        self.assertEqual(node.layout.slot_ns, 50_000_000)
        self.assertEqual(module.uhd.usrp_sink.call_args.args[2], "packet_len")
        node.msg_connect.assert_any_call((node.sink, "async_msgs"), (node.gate, "async_msgs"))
        for call in node.msg_connect.call_args_list:
            for block, port in call.args:
                if not isinstance(block, mock.Mock):
                    self.assertTrue(block.has_msg_port(pmt.intern(port)), port)
