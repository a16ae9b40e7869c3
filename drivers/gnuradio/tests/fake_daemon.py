"""A scripted daemon on real netlink sockets."""

import os
import socket
import struct
import tempfile

from slotgate._messages import Grant, Hello, Welcome
from slotgate._wire import decode, encode


def _bound():
    sock = socket.socket(socket.AF_NETLINK, socket.SOCK_RAW, socket.NETLINK_USERSOCK)
    sock.bind((0, 0))
    sock.settimeout(10)
    return sock


def always(radio, slot, slots=8):
    """A grant to transmit, whatever happens."""
    return Grant(radio, slot, 0, bytes(4), b"\1" * slots)


class FakeDaemon:
    def __init__(self, test):
        folder = tempfile.TemporaryDirectory()
        test.addCleanup(folder.cleanup)
        test.addCleanup(self.stop)
        self.dir = folder.name
        self.port_file = os.path.join(self.dir, "port")
        self.start()

    def start(self):
        self.listener, self.link = _bound(), _bound()
        with open(self.port_file, "w") as file:
            print(self.listener.getsockname()[0], file=file)

    def stop(self):
        """Leaves the port file, as a crash would."""
        self.listener.close()
        self.link.close()

    def hello(self):
        datagram, self.driver = self.listener.recvfrom(16384)
        assert list(decode(datagram)) == [Hello()]
        self.link.connect(self.driver)

    def answer(self, message, uid=None):
        self._send(self.listener, message, uid)

    def welcome(self, uid=None):
        self.answer(Welcome(self.link.getsockname()[0]), uid)

    def send(self, message, uid=None):
        self._send(self.link, message, uid)

    def received(self):
        messages = []
        self.link.setblocking(False)
        while True:
            try:
                messages += decode(self.link.recv(16384))
            except BlockingIOError:
                return messages

    def _send(self, sock, message, uid):
        # The kernel lets root, and nobody else, send as another user.
        control = [] if uid is None else [
            (socket.SOL_SOCKET, socket.SCM_CREDENTIALS, struct.pack("=iII", os.getpid(), uid, uid))]
        sock.sendmsg([encode(message)], control, 0, self.driver)
