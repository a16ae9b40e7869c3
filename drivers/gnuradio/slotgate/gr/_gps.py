"""Giving a USRP the time that all stations share."""

import logging
import time
from typing import Any

_log = logging.getLogger("slotgate")
_TRIES = 3


def set_gps_time(usrp: Any, timeout: float = 900) -> None:
    """Wait up to timeout seconds for a USRP's GPSDO to lock, and set the radio's time from it, or raise RuntimeError.

    usrp is a UHD source or sink whose clock and time sources are "gpsdo". Call this before the flowgraph starts, and
    after every block has set its rate, since a new master clock rate upsets the time.
    """
    from gnuradio import uhd  # only those who have a USRP need it installed

    _await_lock(usrp, timeout)
    for _ in range(_TRIES):
        usrp.set_time_next_pps(uhd.time_spec(_gps_second(usrp) + 1.0))
        time.sleep(2)  # an N200 shows the new time only at the edge after the one that set it
        if _gps_second(usrp) == usrp.get_time_last_pps().get_full_secs():
            return
    raise RuntimeError("the radio does not take the GPS time at a PPS edge; set its time source to gpsdo")


def _await_lock(usrp: Any, timeout: float) -> None:
    sensors = usrp.get_mboard_sensor_names()
    if not {"gps_locked", "gps_time"} <= set(sensors):
        raise RuntimeError("the radio has no GPSDO; fit one, or give all stations one time in another way")
    give_up = time.monotonic() + timeout
    for name in "gps_locked", "ref_locked":
        if name in sensors and not usrp.get_mboard_sensor(name).to_bool():
            _log.warning("slotgate: waiting for %s, which can take minutes from cold", name)
            while not usrp.get_mboard_sensor(name).to_bool():
                if time.monotonic() > give_up:
                    raise RuntimeError(f"no lock in {timeout:g} s ({name}); check that the GPS antenna sees the sky")
                time.sleep(1)


def _gps_second(usrp: Any) -> int:
    """The sensor answers just after an edge, with that edge's second."""
    return int(usrp.get_mboard_sensor("gps_time").to_int())
