id: slotgate_responder
label: Slot Responder
category: '[slotgate]'
flags: [python]

parameters:
- {id: layout, label: Layout, dtype: raw, default: layout}
- {id: modem, label: Modem, dtype: raw, default: modem}
- {id: address, label: Address, dtype: int, default: '1'}
- {id: overlap_db, label: Overlap Threshold (dBFS), dtype: real, default: '-60'}
- {id: averaging, label: Averaging (samples), dtype: int, default: '250', hide: part}

inputs:
- {domain: stream, dtype: complex}

outputs:
- {domain: message, id: acks}
- {domain: message, id: pdus, optional: true}

asserts:
- ${ 0 <= address <= 255 }
- ${ averaging >= 1 }

templates:
  imports: from slotgate import gr as slotgate_gr
  make: slotgate_gr.SlotResponder(${layout}, ${modem}, ${address}, ${overlap_db}, ${averaging})

documentation: |-
  Delivers each frame sent to Address once, as a PDU. Connect acks to the Slot Gate, which sends the ACKs
  and learns which busy slots were not the primary's.

  Overlap Threshold: a frame gets no ACK if its sub-slot is still this loud with the frame taken out. Its sender then
  backs off from a primary that it has drowned.

file_format: 1
