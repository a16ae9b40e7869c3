// SPDX-License-Identifier: GPL-2.0-only
/*
 * A slotted collision channel with a bursty primary user, which also counts
 * what really happened on it.
 *
 * This air stands still while its timer is late, so a slot's number is a count
 * of ticks. Real air does not wait: take the number from the radio's clock.
 */
#include <linux/hrtimer.h>
#include <linux/prandom.h>
#include <linux/random.h>
#include <linux/version.h>

#include "virt.h"

struct tally {
	u64 slots;
	u64 ungranted_slots;	/* in which some radio had no grant */
	u64 primary_bursts;
	u64 primary_attempts;
	u64 primary_collisions;
	u64 secondary_attempts;
	u64 secondary_successes;
};

static struct hrtimer slot_timer;

static DEFINE_SPINLOCK(air_lock);	/* guards all that follows */
static LIST_HEAD(radios);
static struct tally tally;		/* tally.slots numbers the current slot */
static bool primary_on;
static struct rnd_state primary_draws;

static bool one_in(u32 n)
{
	return !reciprocal_scale(prandom_u32_state(&primary_draws), n);
}

/* Bursts and pauses are geometric. A packet that collides is sent again. */
static void step_primary(bool collided)
{
	if (primary_on) {
		tally.primary_attempts++;
		tally.primary_collisions += collided;
		primary_on = collided || !one_in(virt_params.t_pac);
	} else if (virt_params.t_pac && one_in(virt_params.t_off)) {
		tally.primary_bursts++;
		primary_on = true;
	}
}

static void deliver(const struct virt_radio *sender)
{
	struct virt_radio *radio;

	list_for_each_entry(radio, &radios, node)
		if (radio != sender && radio->in_slot)
			virt_radio_receive(radio, sender->on_air);
}

static void end_slot(void)
{
	struct virt_radio *radio, *sender = NULL;
	unsigned int senders = 0;
	bool clear;

	list_for_each_entry(radio, &radios, node) {
		if (radio->on_air) {
			sender = radio;
			senders++;
		}
	}

	clear = senders == 1 && !primary_on;
	if (clear)
		deliver(sender);

	list_for_each_entry(radio, &radios, node)
		if (radio->in_slot)
			virt_radio_slot_ends(radio, tally.slots, !!radio->on_air, clear,
					     senders || primary_on, clear);

	tally.slots++;
	tally.secondary_attempts += senders;
	tally.secondary_successes += clear;
	step_primary(senders > 0);
}

/* A process that fed the queue would fall behind on a busy host. */
static void saturate(struct virt_radio *radio)
{
	struct sk_buff *skb;

	if (!skb_queue_empty_lockless(&radio->queue))
		return;
	skb = alloc_skb(0, GFP_ATOMIC);
	if (skb)
		skb_queue_tail(&radio->queue, skb);
}

static void begin_slot(void)
{
	bool granted, all_granted = true;
	struct virt_radio *radio;

	list_for_each_entry(radio, &radios, node) {
		if (virt_params.saturate)
			saturate(radio);
		radio->in_slot = true;
		radio->on_air = virt_radio_slot_begins(radio, tally.slots, &granted);
		all_granted &= granted;
	}
	tally.ungranted_slots += !all_granted;
}

static enum hrtimer_restart tick(struct hrtimer *timer)
{
	unsigned long flags;

	spin_lock_irqsave(&air_lock, flags);
	end_slot();
	begin_slot();
	spin_unlock_irqrestore(&air_lock, flags);

	hrtimer_forward_now(timer, (u64)virt_params.slot_us * NSEC_PER_USEC);
	return HRTIMER_RESTART;
}

void virt_air_start(void)
{
	prandom_seed_state(&primary_draws, virt_params.seed ?: get_random_u64());
#if LINUX_VERSION_CODE >= KERNEL_VERSION(6, 13, 0)
	hrtimer_setup(&slot_timer, tick, CLOCK_MONOTONIC, HRTIMER_MODE_REL);
#else
	hrtimer_init(&slot_timer, CLOCK_MONOTONIC, HRTIMER_MODE_REL);
	slot_timer.function = tick;
#endif
	hrtimer_start(&slot_timer, 0, HRTIMER_MODE_REL);
}

void virt_air_stop(void)
{
	hrtimer_cancel(&slot_timer);
}

static struct tally read_tally(void)
{
	struct tally copy;

	spin_lock_irq(&air_lock);
	copy = tally;
	spin_unlock_irq(&air_lock);
	return copy;
}

u64 virt_air_next_slot(void)
{
	return read_tally().slots + 1;
}

void virt_air_join(struct virt_radio *radio)
{
	spin_lock_irq(&air_lock);
	radio->on_air = NULL;
	radio->in_slot = false;
	list_add_tail(&radio->node, &radios);
	spin_unlock_irq(&air_lock);
}

/* No call reaches the radio after this returns. */
void virt_air_leave(struct virt_radio *radio)
{
	spin_lock_irq(&air_lock);
	list_del(&radio->node);
	spin_unlock_irq(&air_lock);
}

int virt_air_show(struct seq_file *file, void *unused)
{
	struct tally now = read_tally();

	seq_printf(file, "slots %llu\n", now.slots);
	seq_printf(file, "ungranted_slots %llu\n", now.ungranted_slots);
	seq_printf(file, "primary_bursts %llu\n", now.primary_bursts);
	seq_printf(file, "primary_attempts %llu\n", now.primary_attempts);
	seq_printf(file, "primary_collisions %llu\n", now.primary_collisions);
	seq_printf(file, "secondary_attempts %llu\n", now.secondary_attempts);
	seq_printf(file, "secondary_successes %llu\n", now.secondary_successes);
	return 0;
}
