"""The driver's end of the slot protocol: connecting, attaching, and doing both again."""

import contextlib
import time
from typing import Optional

from ._link import Link
from ._messages import UNKNOWN_RADIO, Detach, Grant, Hello, Message, Refuse, Welcome, require
from ._radio import Radio

DEFAULT_RUNTIME_DIR = "/run/slotgate"

_WELCOME_TIMEOUT = 0.5
_PAUSE_AFTER_LOSS = 0.1
_PAUSE_AFTER_REFUSAL = 1.0


class Driver:
    """A link to the daemon for up to about 100 radios. Use it and its radios from one thread.

    Only wait blocks. The daemon may start, stop and restart at any time: its radios are silent while it is away.
    """

    def __init__(self, runtime_dir: str = DEFAULT_RUNTIME_DIR) -> None:
        self._runtime_dir = runtime_dir
        self._radios: list[Radio] = []
        self._link: Optional[Link] = None
        self._welcomed = False
        self._due = 0.0  # with no link, when to connect; before the WELCOME, when to give up
        self._last_number = 0

    def __enter__(self) -> "Driver":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def attach(self, name: str, slot_ns: int, lookahead: int, *, common_slots: bool = False) -> Radio:
        """Add a radio, which the coming exchanges announce. Raises ValueError for a value out of range.

        common_slots says that every radio on the channel gives a slot the same number.
        """
        require(all(radio.name != name for radio in self._radios), f"radio name {name!r} is in use: choose another")
        radio = Radio(name, slot_ns, lookahead, common_slots)
        self._radios.append(radio)
        return radio

    def detach(self, radio: Radio) -> None:
        """Remove a radio. If the slot numbers go back, detach the radio and attach a new one."""
        self._radios.remove(radio)
        if self._link is not None and radio._number:
            with contextlib.suppress(OSError):  # a dead daemon needs no farewell
                self._link.send(Detach(radio._number))
        radio._drop(None)

    def exchange(self) -> None:
        """Connect if need be, take grants and send reports. Call it once a slot, before Radio.decide."""
        now = time.monotonic()
        try:
            if self._link is None:
                self._connect(now)
            else:
                self._receive(self._link, now)
            if self._link is not None and self._welcomed:
                self._send(self._link, now)
        except OSError as error:
            cause = f"cannot reach the daemon through {self._runtime_dir!r} ({error}); is slotgate running?"
            self._disconnect(cause, now + _PAUSE_AFTER_LOSS)

    def wait(self, timeout: float) -> None:
        """Sleep until there is something for exchange to read, or for timeout seconds."""
        if self._link is None:
            time.sleep(max(timeout, 0))
        else:
            self._link.wait(max(timeout, 0))

    def close(self) -> None:
        """Detach every radio and close the link."""
        for radio in list(self._radios):
            self.detach(radio)
        self._disconnect(None, 0.0)

    def _connect(self, now: float) -> None:
        if self._radios and now >= self._due:
            self._link, self._due = Link(self._runtime_dir), now + _WELCOME_TIMEOUT
            self._link.send(Hello())

    def _disconnect(self, error: Optional[str], retry_at: float) -> None:
        if self._link is not None:
            self._link.close()
        self._link, self._welcomed, self._due = None, False, retry_at
        for radio in self._radios:
            radio._drop(error)

    def _receive(self, link: Link, now: float) -> None:
        for message in link.receive():
            if isinstance(message, Refuse) and message.radio is None:
                self._disconnect(_explain(message), now + _PAUSE_AFTER_REFUSAL)
                return
            self._handle(link, message, now)
        if not self._welcomed and now >= self._due:
            raise TimeoutError("no answer to HELLO")

    def _handle(self, link: Link, message: Message, now: float) -> None:
        if isinstance(message, Welcome) and not self._welcomed:
            link.connect(message.port)
            self._welcomed = True
        elif isinstance(message, (Grant, Refuse)):
            radio = next((radio for radio in self._radios if radio._number == message.radio), None)
            if radio is None:
                return  # for an earlier attachment
            if isinstance(message, Grant):
                radio._take(message)
            else:
                radio._drop(_explain(message), now if message.reason == UNKNOWN_RADIO else now + _PAUSE_AFTER_REFUSAL)

    def _send(self, link: Link, now: float) -> None:
        attached = [radio for radio in self._radios if radio._number]
        if attached and all(radio._starved(now) for radio in attached):
            raise TimeoutError("it has stopped granting")
        for radio in self._radios:
            if radio._starved(now):
                radio._drop("the daemon has stopped granting it slots")
            if radio._number:
                radio._flush(link, now)
            elif now >= radio._attach_at:
                self._last_number = self._last_number % 0xFFFFFFFF + 1
                radio._attach(link, self._last_number, now)


def _explain(refusal: Refuse) -> str:
    return f"the daemon refused it (reason {refusal.reason}): {refusal.text or ''!r}"
