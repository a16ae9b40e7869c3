id: variable_slotgate_layout
label: Slot Layout
category: '[slotgate]'
flags: [show_id, python]

parameters:
- {id: samp_rate, label: Sample Rate, dtype: real, default: samp_rate}
- {id: data, label: Data Sub-slot (s), dtype: real, default: 26e-3}
- {id: ack, label: ACK Sub-slot (s), dtype: real, default: 1e-3}
- {id: gap, label: Each Gap (s), dtype: real, default: 11.5e-3}
- {id: guard, label: Guard (s), dtype: real, default: 100e-6}

value: ${ slotgate_gr.SlotLayout(samp_rate, data, ack, gap, guard) }

templates:
  imports: from slotgate import gr as slotgate_gr
  var_make: self.${id} = ${id} = slotgate_gr.SlotLayout(${samp_rate}, ${data}, ${ack}, ${gap}, ${guard})

documentation: |-
  A slot is a data sub-slot, a gap, an ACK sub-slot and another gap. Every radio on the channel needs the same layout.

  Gap: the time that the host has to hear one sub-slot and get its answer to the transmitter.
  Guard: kept clear at both ends of a sub-slot, for clock error and delay.

file_format: 1
