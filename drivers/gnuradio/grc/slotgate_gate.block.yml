id: slotgate_gate
label: Slot Gate
category: '[slotgate]'
flags: [python]

parameters:
- {id: layout, label: Layout, dtype: raw, default: layout}
- {id: modem, label: Modem, dtype: raw, default: modem}
- {id: radio, label: Radio Name, dtype: string, default: sdr0}
- {id: address, label: Address, dtype: int, default: '1'}
- {id: peer, label: Peer Address, dtype: int, default: '2'}
- {id: lookahead, label: Look-ahead (slots), dtype: int, default: '16', hide: part}
- {id: queue_limit, label: Queue Limit (PDUs), dtype: int, default: '64', hide: part}
- {id: attempts, label: Attempts, dtype: int, default: '32', hide: part}
- {id: runtime_dir, label: Runtime Directory, dtype: string, default: /run/slotgate, hide: part}
- id: common_slots
  label: Common Slots
  dtype: enum
  default: None
  options: [None, 'True', 'False']
  option_labels: [With Calendar Time, 'Yes', 'No']
  hide: part

inputs:
- {domain: message, id: pdus, optional: true}
- {domain: message, id: slots}
- {domain: message, id: acks, optional: true}
- {domain: message, id: async_msgs, optional: true}

outputs:
- {domain: stream, dtype: complex}
- {domain: message, id: outcomes, optional: true}

asserts:
- ${ 0 <= address <= 255 and 0 <= peer <= 255 }
- ${ 1 <= lookahead <= 1024 }
- ${ queue_limit >= 1 and attempts >= 1 }

templates:
  imports: from slotgate import gr as slotgate_gr
  make: |-
    slotgate_gr.SlotGate(
        ${layout}, ${modem}, ${radio}, ${address}, ${peer}, lookahead=${lookahead},
        queue_limit=${queue_limit}, attempts=${attempts}, runtime_dir=${runtime_dir}, common_slots=${common_slots})

documentation: |-
  Queues PDUs of bytes, releases one in each slot that the slotgate daemon grants, and reports every slot's outcome.
  Bursts carry tx_sob, tx_eob, tx_time and packet_len tags. With no grant nothing leaves, not even an ACK.

  The sink must honour tx_time, as UHD's does. Connect its async_msgs here, so that a late burst counts as unknown.

  Common Slots: whether every radio on the channel gives a slot the same number. That gains throughput.

file_format: 1
