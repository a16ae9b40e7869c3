// SPDX-License-Identifier: GPL-2.0-only
/* "Following a grant" in docs/protocol.md. No call takes over 1024 steps. */
#include <linux/bits.h>
#include <linux/limits.h>
#include <linux/minmax.h>

#include "gate.h"

static unsigned int ring_index(u64 slot)
{
	return slot & (SG_MAX_SLOTS - 1);
}

static void step(struct sg_gate *gate, u8 outcome)
{
	if (outcome == SLOTGATE_UNKNOWN)
		outcome = SLOTGATE_BUSY;
	gate->state = gate->grant->table[gate->state * SG_TABLE_ROW + outcome];
}

static void push(struct sg_gate *gate, u8 outcome, bool own_network)
{
	unsigned int i = ring_index(gate->next++);

	gate->outcomes[i] = outcome;
	gate->sources[i] = own_network && outcome == SLOTGATE_BUSY;
	gate->late[i] = gate->next_is_late;
	gate->next_is_late = false;
	if (gate->grant)
		step(gate, outcome);
}

/* Makes @slot the next one, unless it is past or out of range. */
static bool skip_to(struct sg_gate *gate, u64 slot)
{
	if (slot < gate->next || slot >= S64_MAX)
		return false;

	/* No grant outlasts such a jump, so the state no longer matters. */
	if (slot - gate->next > SG_MAX_SLOTS) {
		gate->next = slot - SG_MAX_SLOTS;
		gate->next_is_late = false;
	}
	while (gate->next < slot)
		push(gate, SLOTGATE_UNKNOWN, false);
	return true;
}

static bool covers(const struct sg_grant *grant, u64 slot)
{
	return grant && slot >= grant->first && slot - grant->first < grant->slots;
}

/* Begins a new attachment. Returns the old grant, for the caller to free. */
struct sg_grant *sg_gate_restart(struct sg_gate *gate)
{
	struct sg_grant *old = gate->grant;

	gate->grant = NULL;
	gate->start = gate->next;
	return old;
}

/* Offers a well-formed grant. The caller frees what is left in @grant. */
bool sg_gate_accept(struct sg_gate *gate, struct sg_grant **grant)
{
	u64 slot = (*grant)->first;

	if (slot < gate->start || !covers(*grant, gate->next))
		return false;
	if (gate->grant && slot <= gate->grant->first)
		return false;

	swap(gate->grant, *grant);
	gate->state = gate->grant->state;
	for (; slot < gate->next; slot++)
		step(gate, gate->outcomes[ring_index(slot)]);
	return true;
}

enum slotgate_verdict sg_gate_decide(struct sg_gate *gate, u64 slot)
{
	const struct sg_grant *grant = gate->grant;
	const u8 *mask;

	if (!skip_to(gate, slot))
		return SLOTGATE_NO_GRANT;

	gate->next_is_late = !covers(grant, slot);
	if (gate->next_is_late)
		return SLOTGATE_NO_GRANT;

	mask = &grant->masks[(slot - grant->first) * grant->width];
	if (mask[gate->state / 8] & BIT(gate->state % 8))
		return SLOTGATE_TRANSMIT;
	return SLOTGATE_WAIT;
}

void sg_gate_record(struct sg_gate *gate, u64 slot, enum slotgate_outcome outcome,
		    bool own_network)
{
	if (skip_to(gate, slot))
		push(gate, min_t(unsigned int, outcome, SLOTGATE_UNKNOWN), own_network);
}

/* Makes a report of the last @slots. */
void sg_gate_history(const struct sg_gate *gate, u32 slots, struct sg_report *report)
{
	u32 n;

	report->first = gate->next - slots;
	report->slots = slots;
	report->late = 0;
	for (n = 0; n < slots; n++) {
		unsigned int i = ring_index(report->first + n);

		report->outcomes[n] = gate->outcomes[i];
		report->sources[n] = gate->sources[i];
		report->late += gate->late[i];
	}
}
