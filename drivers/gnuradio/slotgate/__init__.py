"""A client of slotgate's slot protocol, for any SDR stack. It needs only the standard library.

    with slotgate.Driver() as driver:
        radio = driver.attach("sdr0", slot_ns=20_000_000, lookahead=16)
        for slot in itertools.count():
            driver.exchange()
            if radio.decide(slot) is slotgate.Verdict.TRANSMIT:
                radio.report(slot, transmit_and_await_ack(slot))
            else:
                radio.report(slot, listen(slot))

The GNU Radio blocks are in slotgate.gr.
"""

from ._driver import DEFAULT_RUNTIME_DIR, Driver
from ._gate import Verdict
from ._messages import Outcome
from ._radio import Radio

__all__ = ["DEFAULT_RUNTIME_DIR", "Driver", "Outcome", "Radio", "Verdict"]
