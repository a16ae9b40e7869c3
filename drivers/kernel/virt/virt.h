/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The reference driver. radio.c is the part to copy. air.c stands in for the
 * hardware, the channel and its primary user.
 */
#ifndef SLOTGATE_VIRT_H
#define SLOTGATE_VIRT_H

#include <linux/netdevice.h>
#include <linux/seq_file.h>
#include <slotgate.h>

struct virt_params {
	unsigned int radios;
	unsigned int slot_us;
	unsigned int lookahead;
	unsigned int t_pac;
	unsigned int t_off;
	unsigned int seed;
	bool saturate;
};

extern struct virt_params virt_params;

struct virt_radio {
	struct net_device *dev;
	struct slotgate_radio *gate;
	struct sk_buff_head queue;	/* the head stays until it is acknowledged */
	unsigned long granted_at;	/* in jiffies */

	/* The rest is the air's. */
	struct list_head node;
	struct sk_buff *on_air;
	bool in_slot;			/* it was there as the slot began */
};

/* radio.c; the slot and receive calls come from the air's interrupt. */
struct net_device *virt_radio_alloc(void);
struct sk_buff *virt_radio_slot_begins(struct virt_radio *radio, u64 slot, bool *granted);
void virt_radio_slot_ends(struct virt_radio *radio, u64 slot, bool sent, bool acked,
			  bool heard, bool decoded);
void virt_radio_receive(struct virt_radio *radio, const struct sk_buff *frame);

/* air.c */
void virt_air_start(void);
void virt_air_stop(void);
u64 virt_air_next_slot(void);
void virt_air_join(struct virt_radio *radio);
void virt_air_leave(struct virt_radio *radio);
int virt_air_show(struct seq_file *file, void *unused);

#endif
