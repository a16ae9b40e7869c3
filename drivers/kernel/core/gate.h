/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef SLOTGATE_GATE_H
#define SLOTGATE_GATE_H

#include <slotgate.h>

#include "protocol.h"

struct sg_grant {
	u64 first;		/* the first slot covered */
	u32 slots;
	u8 width;		/* bytes in each slot's mask */
	u8 state;		/* as slot first begins */
	u8 table[SG_MAX_STATES * SG_TABLE_ROW];
	u8 masks[];
};

/* One radio's place in its grant. It has no clock and no lock of its own. */
struct sg_gate {
	struct sg_grant *grant;
	u64 start;		/* the slot named in the ATTACH */
	u64 next;		/* the first slot with no outcome yet */
	bool next_is_late;	/* it began without a grant */
	u8 state;		/* as slot next begins */
	u8 outcomes[SG_MAX_SLOTS];
	u8 sources[SG_MAX_SLOTS];
	bool late[SG_MAX_SLOTS];
};

struct sg_report {
	u64 first;
	u32 slots;
	u32 late;		/* how many of them had no grant */
	u8 outcomes[SG_MAX_SLOTS];
	u8 sources[SG_MAX_SLOTS];
};

struct sg_grant *sg_gate_restart(struct sg_gate *gate);
bool sg_gate_accept(struct sg_gate *gate, struct sg_grant **grant);
enum slotgate_verdict sg_gate_decide(struct sg_gate *gate, u64 slot);
void sg_gate_record(struct sg_gate *gate, u64 slot, enum slotgate_outcome outcome,
		    bool own_network);
void sg_gate_history(const struct sg_gate *gate, u32 slots, struct sg_report *report);

#endif
