// SPDX-License-Identifier: GPL-2.0-only
/* The calls that drivers make, and all that happens under a radio's lock. */
#include <linux/export.h>
#include <linux/jiffies.h>
#include <linux/slab.h>
#include <linux/string.h>

#include "core.h"

LIST_HEAD(sg_radios);

struct slotgate_radio *sg_radio_find(const struct sg_link *link, u32 id)
{
	struct slotgate_radio *radio;

	list_for_each_entry(radio, &sg_radios, node)
		if (radio->link == link && radio->id == id)
			return radio;
	return NULL;
}

/* Drops the grant, and returns the first slot of the next attachment. */
static u64 restart(struct slotgate_radio *radio, struct sg_link *link, u32 id,
		   u64 attach_at)
{
	struct sg_grant *old;
	u64 start;

	raw_spin_lock_irq(&radio->lock);
	radio->link = link;
	radio->id = id;
	radio->attach_at = attach_at;
	old = sg_gate_restart(&radio->gate);
	start = radio->gate.start;
	radio->unreported = start;
	raw_spin_unlock_irq(&radio->lock);

	kfree(old);
	return start;
}

/* Silences the radio. It attaches to @link, if any, after @pause jiffies. */
void sg_radio_reset(struct slotgate_radio *radio, struct sg_link *link,
		    unsigned long pause)
{
	restart(radio, link, 0, get_jiffies_64() + pause);
	if (link && !pause)
		sg_send_soon();
}

/* When to conclude that the daemon has forgotten the radio. */
static u64 grant_deadline(const struct slotgate_radio *radio)
{
	return get_jiffies_64() + HZ +
	       nsecs_to_jiffies64(radio->slot_ns * radio->lookahead);
}

/* Gives the radio a new number, and returns the slot for its ATTACH. */
u64 sg_radio_attach(struct slotgate_radio *radio)
{
	static u32 last_id;

	do {
		last_id++;
	} while (!last_id || sg_radio_find(radio->link, last_id));

	return restart(radio, radio->link, last_id, grant_deadline(radio));
}

/* Either lock will do. */
bool sg_radio_should_attach(const struct slotgate_radio *radio)
{
	return radio->link && time_after_eq64(get_jiffies_64(), radio->attach_at);
}

/* Takes @grant over, whether it is accepted or not. */
bool sg_radio_accept(struct slotgate_radio *radio, struct sg_grant *grant)
{
	u64 deadline = grant_deadline(radio);
	bool accepted;

	raw_spin_lock_irq(&radio->lock);
	accepted = sg_gate_accept(&radio->gate, &grant);
	/* Even a grant that came too late shows that the radio is attached. */
	radio->attach_at = deadline;
	raw_spin_unlock_irq(&radio->lock);

	radio->logged_reason = 0;
	kfree(grant);
	return accepted;
}

static bool should_report(const struct slotgate_radio *radio)
{
	u32 batch = max(radio->lookahead / 4, 1U);

	return radio->id && radio->gate.next - radio->unreported >= batch;
}

/* Fills in a report, if one is due. */
bool sg_radio_take_report(struct slotgate_radio *radio, struct sg_report *report)
{
	struct sg_gate *gate = &radio->gate;
	bool due;

	raw_spin_lock_irq(&radio->lock);
	due = should_report(radio);
	if (due) {
		sg_gate_history(gate, min_t(u64, gate->next - radio->unreported, SG_MAX_SLOTS),
				report);
		radio->unreported = gate->next;
	}
	raw_spin_unlock_irq(&radio->lock);
	return due;
}

/* Keeps control characters out of the log. The daemon checks the UTF-8. */
static bool valid_name(const char *name)
{
	size_t i;

	for (i = 0; name[i]; i++)
		if (i == SLOTGATE_MAX_NAME || (u8)name[i] < ' ' || name[i] == 0x7f)
			return false;
	return i > 0;
}

static bool valid_info(const struct slotgate_radio_info *info)
{
	return info->name && valid_name(info->name) &&
	       info->slot_ns >= SLOTGATE_MIN_SLOT_NS &&
	       info->slot_ns <= SLOTGATE_MAX_SLOT_NS &&
	       info->lookahead >= 1 &&
	       info->lookahead <= SLOTGATE_MAX_LOOKAHEAD &&
	       info->first_slot <= S64_MAX;
}

static int enlist(struct slotgate_radio *radio, const struct net *net)
{
	struct slotgate_radio *other;

	/* Namesakes on one link would take the name from each other for ever. */
	list_for_each_entry(other, &sg_radios, node)
		if (other->net_cookie == radio->net_cookie &&
		    !strcmp(other->name, radio->name))
			return -EEXIST;

	list_add_tail(&radio->node, &sg_radios);
	sg_radio_reset(radio, sg_link_find(net), 0);
	return 0;
}

/**
 * slotgate_register_flags() - put a radio under the daemon's control
 * @net: the network namespace whose daemon shall serve it; no reference is kept
 * @info: the radio's name and timing
 * @flags: %SLOTGATE_COMMON_SLOTS and %SLOTGATE_SOURCES, where they are true
 *
 * The daemon need not be running: the radio attaches whenever one appears.
 * Register again if the radio changes namespace or its slot numbers go back.
 *
 * Context: Process context. May be called under the RTNL.
 * Return: the radio, or an ERR_PTR() of -EINVAL if an argument is out of range,
 * -EEXIST if @net has a radio of that name, or -ENOMEM.
 */
struct slotgate_radio *
slotgate_register_flags(const struct net *net, const struct slotgate_radio_info *info,
			unsigned int flags)
{
	struct slotgate_radio *radio;
	int err;

	if (!valid_info(info) || flags & ~(SLOTGATE_COMMON_SLOTS | SLOTGATE_SOURCES))
		return ERR_PTR(-EINVAL);

	radio = kzalloc(sizeof(*radio), GFP_KERNEL);
	if (!radio)
		return ERR_PTR(-ENOMEM);

	strscpy(radio->name, info->name, sizeof(radio->name));
	radio->slot_ns = info->slot_ns;
	radio->lookahead = info->lookahead;
	radio->flags = flags;
	radio->net_cookie = net->net_cookie;
	radio->gate.next = info->first_slot;
	raw_spin_lock_init(&radio->lock);

	mutex_lock(&sg_mutex);
	err = enlist(radio, net);
	mutex_unlock(&sg_mutex);
	if (err) {
		kfree(radio);
		return ERR_PTR(err);
	}
	return radio;
}
EXPORT_SYMBOL_GPL(slotgate_register_flags);

/* slotgate_register_flags() with no flags. */
struct slotgate_radio *
slotgate_register(const struct net *net, const struct slotgate_radio_info *info)
{
	return slotgate_register_flags(net, info, 0);
}
EXPORT_SYMBOL_GPL(slotgate_register);

/**
 * slotgate_unregister() - detach a radio and free it
 * @radio: from slotgate_register(); its slot calls must all have returned
 *
 * Context: Process context. May be called under the RTNL.
 */
void slotgate_unregister(struct slotgate_radio *radio)
{
	mutex_lock(&sg_mutex);
	list_del(&radio->node);
	if (radio->id)
		sg_send_detach(radio);
	mutex_unlock(&sg_mutex);

	kfree(radio->gate.grant);
	kfree(radio);
}
EXPORT_SYMBOL_GPL(slotgate_unregister);

/**
 * slotgate_decide() - ask what a radio may do in the slot that is beginning
 * @radio: from slotgate_register()
 * @slot: the slot's number
 *
 * Report the slot before first: earlier slots with no report count as busy
 * from now on.
 *
 * Context: Any but NMI. Never waits for user space.
 * Return: %SLOTGATE_TRANSMIT only if a valid grant says so.
 */
enum slotgate_verdict slotgate_decide(struct slotgate_radio *radio, u64 slot)
{
	enum slotgate_verdict verdict;
	unsigned long flags;

	raw_spin_lock_irqsave(&radio->lock, flags);
	verdict = sg_gate_decide(&radio->gate, slot);
	raw_spin_unlock_irqrestore(&radio->lock, flags);
	return verdict;
}
EXPORT_SYMBOL_GPL(slotgate_decide);

/**
 * slotgate_report_source() - say how a slot ended
 * @radio: from slotgate_register()
 * @slot: the slot's number; ignored if already reported or passed over
 * @outcome: what the radio saw
 * @own_network: a busy slot held one good frame of the radio's own network
 *
 * Report every slot, granted or not: reports are what brings new grants.
 *
 * Context: Any but NMI. Never waits for user space.
 */
void slotgate_report_source(struct slotgate_radio *radio, u64 slot,
			    enum slotgate_outcome outcome, bool own_network)
{
	unsigned long flags;
	bool due;

	raw_spin_lock_irqsave(&radio->lock, flags);
	sg_gate_record(&radio->gate, slot, outcome, own_network);
	due = should_report(radio) || sg_radio_should_attach(radio);
	raw_spin_unlock_irqrestore(&radio->lock, flags);

	if (due)
		sg_send_soon();
}
EXPORT_SYMBOL_GPL(slotgate_report_source);

/* slotgate_report_source() for a radio that cannot tell whom it heard. */
void slotgate_report(struct slotgate_radio *radio, u64 slot,
		     enum slotgate_outcome outcome)
{
	slotgate_report_source(radio, slot, outcome, false);
}
EXPORT_SYMBOL_GPL(slotgate_report);
