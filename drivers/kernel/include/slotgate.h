/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * What a radio driver calls to have its transmissions gated by the slotgate
 * daemon. The driver owns the slot clock: it asks as each slot begins, and
 * reports as each slot ends.
 */
#ifndef SLOTGATE_H
#define SLOTGATE_H

#include <linux/bits.h>
#include <linux/time64.h>
#include <linux/types.h>

#define SLOTGATE_MAX_NAME	64
#define SLOTGATE_MIN_SLOT_NS	(10ULL * NSEC_PER_USEC)
#define SLOTGATE_MAX_SLOT_NS	(10ULL * NSEC_PER_SEC)
#define SLOTGATE_MAX_LOOKAHEAD	1024

/* All radios on the channel give each slot the same number. */
#define SLOTGATE_COMMON_SLOTS	BIT(0)
/* The driver tells its peers' frames apart, with slotgate_report_source(). */
#define SLOTGATE_SOURCES	BIT(1)

struct net;
struct slotgate_radio;

/**
 * enum slotgate_outcome - how a slot ended for one radio
 * @SLOTGATE_IDLE: it waited, and heard nothing
 * @SLOTGATE_BUSY: it waited, and heard something
 * @SLOTGATE_SUCCESS: it transmitted, and was acknowledged
 * @SLOTGATE_FAILURE: it transmitted, and was not
 * @SLOTGATE_UNKNOWN: it cannot tell; this counts as busy
 */
enum slotgate_outcome {
	SLOTGATE_IDLE,
	SLOTGATE_BUSY,
	SLOTGATE_SUCCESS,
	SLOTGATE_FAILURE,
	SLOTGATE_UNKNOWN,
};

/**
 * enum slotgate_verdict - what a radio may do in a slot
 * @SLOTGATE_NO_GRANT: stay silent, as the daemon is absent or late
 * @SLOTGATE_WAIT: stay silent, as the protocol says so
 * @SLOTGATE_TRANSMIT: make one attempt at one frame
 */
enum slotgate_verdict {
	SLOTGATE_NO_GRANT,
	SLOTGATE_WAIT,
	SLOTGATE_TRANSMIT,
};

/**
 * struct slotgate_radio_info - what the daemon needs to know of a radio
 * @name: its name in config, logs and status; 1 to 64 printable bytes, copied
 * @slot_ns: the length of a slot, 10 us to 10 s
 * @lookahead: the slots that each grant shall cover, 1 to 1024
 * @first_slot: the number of the next slot to begin, below 2^63
 */
struct slotgate_radio_info {
	const char *name;
	u64 slot_ns;
	u32 lookahead;
	u64 first_slot;
};

/* These three may sleep. */
struct slotgate_radio *
slotgate_register(const struct net *net, const struct slotgate_radio_info *info);
struct slotgate_radio *
slotgate_register_flags(const struct net *net, const struct slotgate_radio_info *info,
			unsigned int flags);
void slotgate_unregister(struct slotgate_radio *radio);

/* These never sleep or allocate, and are safe in any context but NMI. */
enum slotgate_verdict slotgate_decide(struct slotgate_radio *radio, u64 slot);
void slotgate_report(struct slotgate_radio *radio, u64 slot,
		     enum slotgate_outcome outcome);
void slotgate_report_source(struct slotgate_radio *radio, u64 slot,
			    enum slotgate_outcome outcome, bool own_network);

/**
 * slotgate_may_transmit() - slotgate_decide() as a yes or a no
 * @radio: from slotgate_register()
 * @slot: the slot that is beginning
 *
 * Return: true if the radio may make one attempt at one frame in @slot.
 */
static inline bool slotgate_may_transmit(struct slotgate_radio *radio, u64 slot)
{
	return slotgate_decide(radio, slot) == SLOTGATE_TRANSMIT;
}

#endif
