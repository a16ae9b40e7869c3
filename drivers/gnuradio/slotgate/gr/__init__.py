"""GNU Radio 3.10 blocks that gate a radio's transmissions by slotgate's grants.

    source ──► SlotSensor ─ slots ─►┐
       └─────► SlotResponder ─ acks ─► SlotGate ──► sink
                               pdus ─►┘
"""

from ._gate import SlotGate
from ._gps import set_gps_time
from ._layout import SlotLayout
from ._modem import DqpskModem, Modem, Reception, Samples
from ._responder import SlotResponder
from ._sensor import SlotSensor

__all__ = [
    "DqpskModem", "Modem", "Reception", "Samples", "SlotGate", "SlotLayout", "SlotResponder", "SlotSensor",
    "set_gps_time",
]
