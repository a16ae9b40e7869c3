import dataclasses
import json
import pathlib
import random
import struct
import unittest

from slotgate import Outcome
from slotgate._gate import Gate
from slotgate._messages import Detach, Grant, Hello
from slotgate._wire import decode, encode

VECTORS = json.loads((pathlib.Path(__file__).parents[3] / "nlbridge/testdata/vectors.json").read_text("utf-8"))


def cases(section):
    assert VECTORS[section]
    return VECTORS[section]


class VectorTest(unittest.TestCase):
    def test_messages(self):
        for case in cases("messages"):
            with self.subTest(case["name"]):
                [message] = decode(bytes.fromhex(case["hex"]))
                fields = {name: value.hex() if isinstance(value, bytes) else value
                          for name, value in dataclasses.asdict(message).items() if value is not None}
                self.assertEqual((type(message).__name__.lower(), fields), (case["command"], case["fields"]))
                if case["canonical"]:
                    self.assertEqual(encode(message).hex(), case["hex"])

    def test_invalid(self):
        for case in cases("invalid"):
            with self.subTest(case["name"]):
                self.assertEqual(list(decode(bytes.fromhex(case["hex"]))), [])

    def test_gates(self):
        for case in cases("gates"):
            with self.subTest(case["name"]):
                gate = Gate(case["start"])
                for step in case["steps"]:
                    self.follow(gate, step)

    def follow(self, gate, step):
        if step["op"] == "record":
            gate.record(step["slot"], Outcome(step["outcome"]))
        elif step["op"] == "decide":
            self.assertEqual(gate.decide(step["slot"]).value, step["verdict"], step)
        else:
            grant = Grant(1, step["slot"], step["state"], bytes.fromhex(step["table"]), bytes.fromhex(step["masks"]))
            self.assertEqual(gate.accept(grant), step["accepted"], step)

    def test_a_bad_message_spares_its_neighbours(self):
        noop = struct.pack("=IHHII", 16, 1, 0, 0, 0)
        datagram = encode(Hello()) + noop + encode(Detach(0)) + encode(Detach(7))
        self.assertEqual(list(decode(datagram)), [Hello(), Detach(7)])

    def test_what_survives_damage_is_a_whole_message(self):
        dice, survivors = random.Random(1), 0
        for case in cases("messages") * 300:
            damaged = bytearray.fromhex(case["hex"])
            damaged[dice.randrange(len(damaged))] = dice.randrange(256)
            for message in decode(bytes(damaged)):
                survivors += 1
                self.assertEqual(list(decode(encode(message))), [message])
        self.assertGreater(survivors, 100)
