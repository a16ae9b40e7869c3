"""The NETLINK_USERSOCK socket to the daemon."""

import os
import select
import socket
import struct
from collections.abc import Iterator

from ._messages import Message
from ._wire import MAX_DATAGRAM, decode, encode

_UCRED = struct.Struct("=iII")
_READS_AT_ONCE = 1024  # more than a socket buffer holds, yet a flood cannot keep a slot waiting


def read_port(runtime_dir: str) -> tuple[int, int]:
    """Return the daemon's port and its user."""
    path = os.path.join(runtime_dir, "port")
    with open(path, "rb") as file:
        text, owner = file.read(16), os.fstat(file.fileno()).st_uid
    if not (text.endswith(b"\n") and text[:-1].isdigit() and 0 < int(text) < 1 << 32):
        raise OSError(f"{path} holds no port number")
    return int(text), owner


class Link:
    """A socket that never blocks, and hears only root and the daemon's user. Failures raise OSError."""

    def __init__(self, runtime_dir: str) -> None:
        port, self._owner = read_port(runtime_dir)
        self._socket = socket.socket(socket.AF_NETLINK, socket.SOCK_RAW, socket.NETLINK_USERSOCK)
        try:
            self._socket.setblocking(False)
            self._socket.setsockopt(socket.SOL_SOCKET, socket.SO_PASSCRED, 1)
            self._socket.bind((0, 0))
            self.connect(port)
        except OSError:
            self.close()
            raise

    def connect(self, port: int) -> None:
        self._socket.connect((port, 0))

    def send(self, message: Message) -> bool:
        """Return False if the daemon's queue is full."""
        try:
            self._socket.send(encode(message))
        except BlockingIOError:
            return False
        return True

    def receive(self) -> Iterator[Message]:
        for _ in range(_READS_AT_ONCE):
            try:
                datagram, control, flags, _ = self._socket.recvmsg(MAX_DATAGRAM, socket.CMSG_SPACE(_UCRED.size))
            except BlockingIOError:
                return
            if not flags & int(socket.MSG_TRUNC) and any(self._trusts(*item) for item in control):
                yield from decode(datagram)

    def wait(self, timeout: float) -> None:
        poller = select.poll()
        poller.register(self._socket, select.POLLIN)
        poller.poll(timeout * 1000)

    def close(self) -> None:
        self._socket.close()

    def _trusts(self, level: int, kind: int, data: bytes) -> bool:
        if (level, kind, len(data)) != (socket.SOL_SOCKET, socket.SCM_CREDENTIALS, _UCRED.size):
            return False
        _, uid, _ = _UCRED.unpack(data)
        return uid in (0, self._owner)
