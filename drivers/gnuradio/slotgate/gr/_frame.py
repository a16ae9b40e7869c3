"""The frames that the blocks exchange: addresses, a sequence number, a payload and a CRC-32."""

import struct
import zlib
from typing import NamedTuple, Optional

from .._messages import require

_HEADER = struct.Struct(">?BBH")
_CRC = struct.Struct("<I")
MAX_PAYLOAD = 65535 - _HEADER.size - _CRC.size


class Frame(NamedTuple):
    is_ack: bool
    source: int
    destination: int
    sequence: int
    payload: bytes = b""

    def pack(self) -> bytes:
        body = _HEADER.pack(self.is_ack, self.source, self.destination, self.sequence) + self.payload
        return body + _CRC.pack(zlib.crc32(body))

    def ack(self) -> "Frame":
        return Frame(True, self.destination, self.source, self.sequence)


def unpack(data: bytes) -> Optional[Frame]:
    """Return None unless the CRC holds."""
    body, crc = data[:-_CRC.size], data[-_CRC.size:]
    if len(body) < _HEADER.size or crc != _CRC.pack(zlib.crc32(body)):
        return None
    is_ack, source, destination, sequence = _HEADER.unpack_from(body)
    return Frame(is_ack, source, destination, sequence, body[_HEADER.size:])


def check_address(address: int) -> int:
    require(isinstance(address, int) and 0 <= address <= 255, f"address {address!r}: use 0 to 255")
    return address
