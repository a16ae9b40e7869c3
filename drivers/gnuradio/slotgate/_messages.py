"""The messages of the slot protocol. Fields bear the names of their attributes."""

import enum
from dataclasses import dataclass
from typing import Optional, Union

MAX_SLOTS = 1024  # in one report or grant
MAX_STATES = 64
SLOT_LIMIT = 1 << 63
UNKNOWN_RADIO = 6  # the one reason for refusal that calls for no pause


class Outcome(enum.IntEnum):
    """How a slot ended for one radio."""

    IDLE = 0
    BUSY = 1
    SUCCESS = 2
    FAILURE = 3
    UNKNOWN = 4


def require(holds: object, problem: str) -> None:
    if not holds:
        raise ValueError(problem)


@dataclass(frozen=True)
class Hello:
    pass


@dataclass(frozen=True)
class Welcome:
    port: int


@dataclass(frozen=True)
class Attach:
    radio: int
    name: str
    slot_ns: int
    lookahead: int
    slot: int
    common_slots: Optional[int] = None


@dataclass(frozen=True)
class Report:
    radio: int
    slot: int
    outcomes: bytes
    late: Optional[int] = None
    sources: Optional[bytes] = None

    def __post_init__(self) -> None:
        require(1 <= len(self.outcomes) <= MAX_SLOTS, "a report covers 1 to 1,024 slots")
        require(max(self.outcomes) <= Outcome.UNKNOWN, "no such outcome")
        require((self.late or 0) <= len(self.outcomes), "more late slots than slots")
        require(self.sources is None or len(self.sources) == len(self.outcomes), "one source for each outcome")


@dataclass(frozen=True)
class Grant:
    radio: int
    slot: int
    state: int
    table: bytes
    masks: bytes

    def __post_init__(self) -> None:
        states, ragged = divmod(len(self.table), 4)
        require(not ragged and 1 <= states <= MAX_STATES, "a table has 4 bytes for each of 1 to 64 states")
        require(max(self.state, *self.table) < states, "a state is not in the table")
        require(len(self.masks) % self.width == 0, "the masks are ragged")
        require(1 <= self.slots <= MAX_SLOTS, "a grant covers 1 to 1,024 slots")

    @property
    def width(self) -> int:
        """Bytes in one slot's mask."""
        return (len(self.table) // 4 + 7) // 8

    @property
    def slots(self) -> int:
        return len(self.masks) // self.width


@dataclass(frozen=True)
class Detach:
    radio: int


@dataclass(frozen=True)
class Refuse:
    reason: int
    radio: Optional[int] = None
    text: Optional[str] = None


Message = Union[Hello, Welcome, Attach, Report, Grant, Detach, Refuse]
