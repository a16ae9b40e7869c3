"""Message ports, and the PMTs that pass through them. pmt.to_pmt is too slow for every slot."""

from collections.abc import Callable
from typing import Any, Optional, Union

import pmt

Pmt = Any

_MAKERS: dict[type, Callable[[Any], Pmt]] = {
    bool: pmt.from_bool,
    int: pmt.from_uint64,
    float: pmt.from_double,
    str: pmt.intern,
    bytes: lambda data: pmt.init_u8vector(len(data), list(data)),
    tuple: lambda time: pmt.make_tuple(pmt.from_uint64(time[0]), pmt.from_double(time[1])),
}

Value = Union[bool, int, float, str, bytes, tuple[int, float]]


def make(value: Value) -> Pmt:
    return _MAKERS[type(value)](value)


def make_dict(**fields: Optional[Value]) -> Pmt:
    """Fields that are None are left out."""
    result = pmt.make_dict()
    for key, value in fields.items():
        if value is not None:
            result = pmt.dict_add(result, pmt.intern(key), make(value))
    return result


def field(message: Pmt, key: str) -> Optional[Pmt]:
    value = pmt.dict_ref(message, pmt.intern(key), pmt.PMT_NIL)
    return None if pmt.is_null(value) else value


def flag(message: Pmt, key: str) -> bool:
    """False if absent."""
    return bool(pmt.to_bool(pmt.dict_ref(message, pmt.intern(key), pmt.PMT_F)))


def to_bytes(vector: Pmt) -> bytes:
    return bytes(pmt.u8vector_elements(vector))


def listen(block: Any, name: str, handler: Callable[[Pmt], None]) -> Pmt:
    """Add an input port. GNU Radio finds the handler by its name, so it must be a method of the block."""
    port = pmt.intern(name)
    block.message_port_register_in(port)
    block.set_msg_handler(port, handler)
    return port


def output(block: Any, name: str) -> Pmt:
    port = pmt.intern(name)
    block.message_port_register_out(port)
    return port
