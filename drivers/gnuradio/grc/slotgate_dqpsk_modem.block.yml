id: variable_slotgate_dqpsk_modem
label: Slot DQPSK Modem
category: '[slotgate]'
flags: [show_id, python]

parameters:
- {id: sps, label: Samples/Symbol, dtype: int, default: '4'}
- {id: amplitude, label: RMS Amplitude, dtype: real, default: '0.25'}

value: ${ slotgate_gr.DqpskModem(sps, amplitude) }

templates:
  imports: from slotgate import gr as slotgate_gr
  var_make: self.${id} = ${id} = slotgate_gr.DqpskModem(${sps}, ${amplitude})

documentation: |-
  Uncoded differential QPSK in root-raised-cosine pulses. Any object with the methods of slotgate.gr.Modem can
  take its place.

file_format: 1
