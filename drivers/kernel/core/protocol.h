/* SPDX-License-Identifier: GPL-2.0-only */
/* The numbers of the slot protocol; see docs/protocol.md. */
#ifndef SLOTGATE_PROTOCOL_H
#define SLOTGATE_PROTOCOL_H

#define SG_FAMILY_NAME	"slotgate"
#define SG_VERSION	1

#define SG_MAX_SLOTS	1024	/* in a report or a grant */
#define SG_MAX_STATES	64
#define SG_TABLE_ROW	4	/* one next state for each known outcome */

enum sg_command {
	SG_CMD_HELLO = 1,
	SG_CMD_WELCOME,
	SG_CMD_ATTACH,
	SG_CMD_REPORT,
	SG_CMD_GRANT,
	SG_CMD_DETACH,
	SG_CMD_REFUSE,
};

enum sg_attribute {
	SG_ATTR_RADIO = 1,
	SG_ATTR_NAME,
	SG_ATTR_SLOT_NS,
	SG_ATTR_LOOKAHEAD,
	SG_ATTR_SLOT,
	SG_ATTR_OUTCOMES,
	SG_ATTR_LATE,
	SG_ATTR_STATE,
	SG_ATTR_TABLE,
	SG_ATTR_MASKS,
	SG_ATTR_PORT,
	SG_ATTR_REASON,
	SG_ATTR_TEXT,
	SG_ATTR_SOURCES,
	SG_ATTR_COMMON_SLOTS,
	SG_ATTR_MAX = SG_ATTR_COMMON_SLOTS,
};

/* The one refusal that needs neither a pause nor the operator. */
#define SG_REASON_UNKNOWN_RADIO	6

#endif
