/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * sg_mutex guards the lists of links and radios, and is held to send. A
 * radio's own lock nests inside it, and is all that the slot calls take.
 */
#ifndef SLOTGATE_CORE_H
#define SLOTGATE_CORE_H

#include <linux/list.h>
#include <linux/mutex.h>
#include <linux/spinlock.h>
#include <net/genetlink.h>

#include "gate.h"

/* The daemon of one network namespace. */
struct sg_link {
	struct list_head node;
	struct net *net;	/* kept alive by the daemon's socket */
	u32 port;
	struct sk_buff *batch;	/* messages not yet sent */
};

struct slotgate_radio {
	struct list_head node;
	char name[SLOTGATE_MAX_NAME + 1];
	u64 slot_ns;
	u32 lookahead;
	unsigned int flags;
	/*
	 * A reference would keep a deleted namespace alive, and a bare pointer
	 * could come to mean another one. A cookie is never used twice.
	 */
	u64 net_cookie;
	u32 logged_reason;	/* under sg_mutex */

	/* Raw, so that hard interrupts may take it under PREEMPT_RT too. */
	raw_spinlock_t lock;
	/* Writing these three needs both locks; reading them needs either. */
	struct sg_link *link;	/* NULL while there is no daemon */
	u32 id;			/* 0 while not attached */
	u64 attach_at;		/* in jiffies; each grant puts it off */
	/* These need the radio's lock. */
	u64 unreported;		/* the first slot not yet sent */
	struct sg_gate gate;
};

extern struct mutex sg_mutex;
extern struct list_head sg_radios;
extern struct genl_family sg_family;

/* Everything below needs sg_mutex, unless it says otherwise. */

/* link.c */
struct sg_link *sg_link_find(const struct net *net);
int sg_link_open(struct net *net, u32 port);
void sg_link_close(struct sg_link *link);
void sg_link_close_all(void);

/* radio.c */
struct slotgate_radio *sg_radio_find(const struct sg_link *link, u32 id);
void sg_radio_reset(struct slotgate_radio *radio, struct sg_link *link,
		    unsigned long pause);
u64 sg_radio_attach(struct slotgate_radio *radio);
bool sg_radio_accept(struct slotgate_radio *radio, struct sg_grant *grant);
bool sg_radio_should_attach(const struct slotgate_radio *radio);
bool sg_radio_take_report(struct slotgate_radio *radio, struct sg_report *report);

/* send.c */
void sg_send_detach(const struct slotgate_radio *radio);
void sg_send_soon(void);	/* any context */
void sg_send_stop(void);	/* without sg_mutex */

#endif
