rule_files: [../../../packaging/prometheus/slotgate-alerts.yml]
tests:
  - name: one of two radios leaves, and then the daemon
    interval: 1m
    input_series:
      - {series: 'slotgate_radio_info{radio="a"}', values: 1x10 stale}
      - {series: 'slotgate_radio_info{radio="b"}', values: 1x100 stale}
      - {series: slotgate_radios, values: 2x10 1x89 stale}
    promql_expr_test:
      - {expr: &firing 'group by (alertname, radio) (ALERTS{alertstate="firing"})', eval_time: 10m}
      - {expr: *firing, eval_time: 13m, exp_samples: [{labels: '{alertname="SlotgateRadioGone", radio="a"}', value: 1}]}
      - {expr: *firing, eval_time: 90m}
      - {expr: *firing, eval_time: 3h, exp_samples: [{labels: '{alertname="SlotgateDown"}', value: 1}]}

  - name: 0.2% of slots are late on one radio, and 0.05% on another
    interval: 1m
    input_series:
      - {series: 'slotgate_late_slots_total{radio="a"}', values: 0+120x30}
      - {series: 'slotgate_late_slots_total{radio="b"}', values: 0+30x30}
      - {series: 'slotgate_slot_duration_seconds{radio="a"}', values: 0.001x30}
      - {series: 'slotgate_slot_duration_seconds{radio="b"}', values: 0.001x30}
    promql_expr_test:
      - {expr: *firing, eval_time: 5m}
      - {expr: *firing, eval_time: 20m, exp_samples: [{labels: '{alertname="SlotgateLateGrants", radio="a"}', value: 1}]}

  - name: a reload is refused, and later a driver
    interval: 1m
    input_series:
      - {series: slotgate_config_last_reload_successful, values: 1x4 0x4 1x40}
      - {series: 'slotgate_refused_messages_total{reason="denied"}', values: 0x19 1x30}
      - {series: 'slotgate_refused_messages_total{reason="rate"}', values: 0+1x49}
    promql_expr_test:
      - {expr: *firing, eval_time: 3m}
      - {expr: *firing, eval_time: 7m, exp_samples: [{labels: '{alertname="SlotgateReloadRefused"}', value: 1}]}
      - {expr: *firing, eval_time: 22m, exp_samples: [{labels: '{alertname="SlotgateDriverDenied"}', value: 1}]}
      - {expr: *firing, eval_time: 40m}
