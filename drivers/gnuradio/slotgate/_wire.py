"""Messages to and from generic netlink framing."""

import struct
from collections.abc import Iterator
from typing import Any

from ._messages import SLOT_LIMIT, Attach, Detach, Grant, Hello, Message, Refuse, Report, Welcome, require

MAX_DATAGRAM = 16384

_TYPE, _REQUEST, _VERSION = 0x5347, 1, 1
_NETLINK = struct.Struct("=IHHII")
_GENERIC = struct.Struct("=BBH")
_ATTRIBUTE = struct.Struct("=HH")

_COMMANDS: dict[int, type[Message]] = {1: Hello, 2: Welcome, 3: Attach, 4: Report, 5: Grant, 6: Detach, 7: Refuse}
_NUMBERS = {kind: number for number, kind in _COMMANDS.items()}

# The second column is a struct format, "string" or "bytes".
_ATTRIBUTES = {
    1: ("radio", "=I"),
    2: ("name", "string"),
    3: ("slot_ns", "=Q"),
    4: ("lookahead", "=I"),
    5: ("slot", "=Q"),
    6: ("outcomes", "bytes"),
    7: ("late", "=I"),
    8: ("state", "=B"),
    9: ("table", "bytes"),
    10: ("masks", "bytes"),
    11: ("port", "=I"),
    12: ("reason", "=I"),
    13: ("text", "string"),
    14: ("sources", "bytes"),
    15: ("common_slots", "=B"),
}


def encode(message: Message) -> bytes:
    body = _GENERIC.pack(_NUMBERS[type(message)], _VERSION, 0)
    for number, (name, form) in _ATTRIBUTES.items():
        value = getattr(message, name, None)
        if value is not None:
            raw = _pack(form, value)
            body += _ATTRIBUTE.pack(_ATTRIBUTE.size + len(raw), number) + raw + bytes(-len(raw) % 4)
    return _NETLINK.pack(_NETLINK.size + len(body), _TYPE, _REQUEST, 0, 0) + body


def decode(datagram: bytes) -> Iterator[Message]:
    """Yield the datagram's valid messages, and drop the others."""
    offset = 0
    while offset + _NETLINK.size <= len(datagram):
        length, kind, _, _, _ = _NETLINK.unpack_from(datagram, offset)
        if length < _NETLINK.size or offset + length > len(datagram):
            return
        body = datagram[offset + _NETLINK.size:offset + length]
        offset += _aligned(length)
        if kind != _TYPE:
            continue
        try:
            yield _decode_body(body)
        except (ValueError, struct.error):
            continue


def _decode_body(body: bytes) -> Message:
    command, version, _ = _GENERIC.unpack_from(body)
    require(version == _VERSION and command in _COMMANDS, "unknown version or command")
    kind = _COMMANDS[command]
    fields = {}
    for number, raw in _attributes(body):
        name, form = _ATTRIBUTES.get(number, ("", ""))
        if name in kind.__dataclass_fields__:
            fields[name] = _unpack(form, raw)
    require(fields.get("radio") != 0 and fields.get("slot", 0) < SLOT_LIMIT, "radio or slot out of range")
    try:
        return kind(**fields)
    except TypeError as missing:
        raise ValueError("an attribute is missing") from missing


def _attributes(body: bytes) -> Iterator[tuple[int, bytes]]:
    offset = _GENERIC.size
    while offset < len(body):
        length, number = _ATTRIBUTE.unpack_from(body, offset)
        require(_ATTRIBUTE.size <= length <= len(body) - offset, "bad attribute length")
        yield number, body[offset + _ATTRIBUTE.size:offset + length]
        offset += _aligned(length)


def _pack(form: str, value: Any) -> bytes:
    if form == "bytes":
        return bytes(value)
    if form == "string":
        return str(value).encode() + b"\0"
    return struct.pack(form, value)


def _unpack(form: str, raw: bytes) -> Any:
    if form == "bytes":
        return raw
    if form == "string":
        require(raw.endswith(b"\0") and raw.count(0) == 1, "a string ends with its one NUL")
        return raw[:-1].decode()
    return struct.unpack(form, raw)[0]


def _aligned(length: int) -> int:
    return (length + 3) & ~3
