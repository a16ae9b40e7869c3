# The keys that the second format added. Never edit this file: every later release must read it.
mode: listen
forecast: off
fail_closed:
  over_limit: true
  no_primary: true
radios:
  wlan0:
    mode: transmit
    forecast: auto
    fail_closed:
      no_primary: false
