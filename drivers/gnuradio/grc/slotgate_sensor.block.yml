id: slotgate_sensor
label: Slot Sensor
category: '[slotgate]'
flags: [python]

parameters:
- {id: layout, label: Layout, dtype: raw, default: layout}
- {id: modem, label: Modem, dtype: raw, default: modem}
- {id: threshold_db, label: Threshold (dBFS), dtype: real, default: '-60'}
- {id: averaging, label: Averaging (samples), dtype: int, default: '250', hide: part}

inputs:
- {domain: stream, dtype: complex}

outputs:
- {domain: message, id: slots}

asserts:
- ${ averaging >= 1 }

templates:
  imports: from slotgate import gr as slotgate_gr
  make: slotgate_gr.SlotSensor(${layout}, ${modem}, ${threshold_db}, ${averaging})

documentation: |-
  Counts received samples into slots, measures the energy of each data sub-slot and looks for a CRC-checked ACK.
  Connect slots to the Slot Gate.

  Threshold: a slot is busy if any stretch of Averaging samples is this loud. Set it from the power_db that the slots
  port shows on an empty channel.

file_format: 1
