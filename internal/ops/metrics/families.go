package metrics

import "github.com/prometheus/client_golang/prometheus"

// Dashboards and alerts depend on these names: add to them, but do not change them.
var (
	buildInfo    = gauge("build_info", "Always 1; the label gives the daemon's version.", "version")
	startTime    = gauge("start_time_seconds", "When the daemon started, in Unix time.")
	radios       = gauge("radios", "Radios attached.")
	refused      = counter("refused_messages_total", "Netlink messages refused.", "reason")
	logDropped   = counter("log_dropped_entries_total", "Log entries lost while the log was stalled.")
	reloads      = counter("config_reloads_total", "Reloads, applied or refused.")
	lastReloadOK = gauge("config_last_reload_successful", "0 if the latest reload was refused, else 1.")

	radioInfo      = gauge("radio_info", "Always 1; the label gives the radio's transport.", "radio", "transport")
	slotLength     = gauge("slot_duration_seconds", "Length of one slot.", "radio")
	lookahead      = gauge("lookahead_slots", "Slots that one grant covers.", "radio")
	slots          = counter("slots_total", "Slots since the radio attached.", "radio", "outcome")
	lateSlots      = counter("late_slots_total", "Slots for which the radio held no grant, and so was silent.", "radio")
	recomputations = counter("policy_recomputations_total", "Times that the policy was computed anew.", "radio")

	verdict      = gauge("verdict", "1 for the radio's present verdict, 0 for the others.", "radio", "verdict")
	reportAge    = gauge("report_age_seconds", "Time since the radio's last report.", "radio")
	evidencePc   = gauge("evidence_collision_ratio", "The P_c that the verdict rests on.", "radio", "source")
	pcError      = gauge("evidence_collision_ratio_error", "The half-width of its 95% interval.", "radio")
	bursts       = counter("primary_bursts_total", "The primary's bursts that the radio has heard.", "radio")
	quiet        = gauge("primary_quiet_seconds", "Time since the last of them.", "radio")
	collisions   = counter("primary_collisions_total", "Collisions with the primary that the radio took part in.", "radio")
	failedClosed = gauge("failed_closed", "1 while a fail_closed option keeps the radio silent.", "radio")

	forecasting = gauge("forecast_in_use", "1 while the radio follows a forecast of the primary.", "radio")
	period      = gauge("forecast_period_seconds", "A period that the forecast has found; rank 1 is the shortest.", "radio", "rank")

	users     = gauge("users", "N, the number of secondary users, declared or estimated.", "radio")
	burst     = gauge("primary_burst_packets", "T_pac, the mean packets in a burst, declared or estimated.", "radio")
	interval  = gauge("primary_interval_slots", "T_int, the mean slots between arrivals, declared or estimated.", "radio")
	estimated = gauge("estimated", "1 if the setting is estimated, 0 if it is declared.", "radio", "setting")
	livePc    = gauge("primary_collision_ratio", "The radio's live estimate of P_c.", "radio")
	tightened = gauge("policy_tightened", "1 while the policy is tightened, as a declared value has proved wrong or the radio is deaf.", "radio")

	policyQ       = gauge("policy_q", "Probability of transmitting after an idle slot.", "radio")
	policyR       = gauge("policy_r", "Probability of transmitting after a failure.", "radio")
	policyTheta   = gauge("policy_theta", "Probability of letting go after a success.", "radio")
	policyEta     = gauge("policy_eta", "The limit on P_c.", "radio")
	policyOpen    = gauge("policy_open_ratio", "The share of slots in which the radio may start to transmit.", "radio")
	binding       = gauge("policy_binding", "1 if a looser eta would give more throughput.", "radio")
	predictedPc   = gauge("predicted_primary_collision_ratio", "P_c, the share of the primary's attempts that collide.", "radio")
	predictedPs   = gauge("predicted_success_ratio", "P_s, the share of off slots with a secondary's success.", "radio")
	predictedCs   = gauge("predicted_throughput_ratio", "C_s, the share of all slots with a secondary's success.", "radio")
	predictedTCol = gauge("predicted_burst_collisions", "T_col, the mean collisions in one of the primary's bursts.", "radio")
)

// families lists all of the above.
var families []family

type family struct {
	desc *prometheus.Desc
	kind prometheus.ValueType
}

func gauge(name, help string, labels ...string) family {
	return declare(prometheus.GaugeValue, name, help, labels)
}

func counter(name, help string, labels ...string) family {
	return declare(prometheus.CounterValue, name, help, labels)
}

func declare(kind prometheus.ValueType, name, help string, labels []string) family {
	f := family{prometheus.NewDesc("slotgate_"+name, help, labels, nil), kind}
	families = append(families, f)
	return f
}
