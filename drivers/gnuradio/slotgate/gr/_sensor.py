"""The block that says what each slot held."""

from typing import Optional

from . import _pmts
from ._energy import EnergyDetector
from ._frame import unpack
from ._layout import SlotLayout
from ._listener import SlotListener
from ._modem import Modem, Samples


class SlotSensor(SlotListener):
    """Measures the energy of each data sub-slot, and looks for an ACK in the ACK sub-slot.

    Port slots gives a dict for each slot: slot, busy, power_db, late and, if its CRC held, ack.
    """

    def __init__(self, layout: SlotLayout, modem: Modem, threshold_db: float, averaging: int = 250) -> None:
        super().__init__("slotgate_sensor", layout, layout.ack_end)
        self._modem = modem
        self._detector = EnergyDetector(threshold_db, averaging)
        self._slots = _pmts.output(self, "slots")

    def heard(self, slot: int, window: Samples, late: bool) -> None:
        power_db, busy = self._detector.measure(window[:self._layout.data])
        ack = self._find_ack(window[self._layout.ack_start:])
        self.message_port_pub(self._slots, _pmts.make_dict(slot=slot, busy=busy, power_db=power_db, late=late, ack=ack))

    def _find_ack(self, window: Samples) -> Optional[bytes]:
        reception = self._modem.demodulate(window, 2 * self._layout.guard)
        if reception is None:
            return None
        frame = unpack(reception.data)
        return reception.data if frame is not None and frame.is_ack else None
