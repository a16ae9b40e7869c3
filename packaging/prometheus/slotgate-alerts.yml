# Prometheus alerts for slotgate. Name this file under rule_files in prometheus.yml.
# A verdict has the severity that "slotgate status --check" gives it.
groups:
  - name: slotgate
    rules:
      - alert: SlotgateOverLimit
        expr: slotgate_verdict{verdict="over_limit"} == 1
        labels: {severity: critical}
        annotations:
          summary: The primary of {{ $labels.radio }} collides more often than eta allows.
          description: Run "slotgate status" for the cause, or "slotgate mute" to stop it now.

      - alert: SlotgateDeaf
        expr: slotgate_verdict{verdict="deaf"} == 1
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.radio }} transmits and fails, but hears nobody."
          description: Run "slotgate mute", then check its antenna and sensing threshold.

      - alert: SlotgateStale
        expr: slotgate_verdict{verdict="stale"} == 1
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.radio }} has stopped reporting."
          description: Check its driver and the device.

      # A stale radio is soon detached, often between two scrapes.
      - alert: SlotgateRadioGone
        expr: max_over_time(slotgate_radio_info[1h]) unless slotgate_radio_info
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.radio }} has detached within the last hour."
          description: The journal gives the cause.

      - alert: SlotgateNoRadio
        expr: slotgate_radios == 0
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: No radio is attached.
          description: Start its driver.

      - alert: SlotgateDown
        expr: max_over_time(slotgate_radios[1d]) unless slotgate_radios
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: The daemon has stopped answering within the last day.
          description: Run "systemctl status slotgate".

      - alert: SlotgateStillLearning
        expr: slotgate_verdict{verdict="learning"} == 1
        for: 1h
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.radio }} has had too little evidence for an hour."
          description: With long slots or a rare primary this is normal. Raise this rule's "for".

      - alert: SlotgateLateGrants
        expr: rate(slotgate_late_slots_total[5m]) * slotgate_slot_duration_seconds > 0.001
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.radio }} holds no grant in over 0.1% of its slots."
          description: Raise its driver's look-ahead.

      - alert: SlotgateReloadRefused
        expr: slotgate_config_last_reload_successful == 0
        labels: {severity: warning}
        annotations:
          summary: The last reload was refused, and the old settings are in force.
          description: Run "slotgate check".

      - alert: SlotgateDriverDenied
        expr: increase(slotgate_refused_messages_total{reason="denied"}[10m]) > 0
        labels: {severity: warning}
        annotations:
          summary: A user who may not attach radios has tried to.
          description: The journal gives the process and the user.
