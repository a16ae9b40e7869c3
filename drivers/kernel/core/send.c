// SPDX-License-Identifier: GPL-2.0-only
/*
 * Messages to the daemons, sent from a work item and many to a datagram.
 *
 * Nothing is sent twice, because every loss heals. A lost REPORT is a gap. After
 * a lost ATTACH the daemon refuses the next report, and the radio attaches
 * again. After a lost DETACH the daemon times the radio out.
 */
#include <linux/workqueue.h>

#include "core.h"

/* No message is longer than the longest REPORT. */
#define MAX_MESSAGE	(NLMSG_HDRLEN + GENL_HDRLEN + 5 * NLA_HDRLEN + \
			 2 * sizeof(u32) + sizeof(u64) + 2 * SG_MAX_SLOTS)

static void flush(struct sg_link *link)
{
	/* Never blocks: if the daemon's queue is full, it reads ENOBUFS. */
	if (link->batch && link->batch->len)
		genlmsg_unicast(link->net, link->batch, link->port);
	else
		nlmsg_free(link->batch);
	link->batch = NULL;
}

/* Starts a message in the link's batch, with room for the rest of it. */
static void *begin(const struct slotgate_radio *radio, enum sg_command command)
{
	struct sg_link *link = radio->link;
	void *header;

	if (link->batch && skb_tailroom(link->batch) < MAX_MESSAGE)
		flush(link);
	if (!link->batch)
		link->batch = nlmsg_new(NLMSG_DEFAULT_SIZE, GFP_KERNEL);
	if (!link->batch)
		return NULL;

	header = genlmsg_put(link->batch, 0, 0, &sg_family, NLM_F_REQUEST, command);
	if (header && nla_put_u32(link->batch, SG_ATTR_RADIO, radio->id)) {
		genlmsg_cancel(link->batch, header);
		return NULL;
	}
	return header;
}

/* The protocol has no padding attribute, which nla_put_u64_64bit() needs. */
static int put_u64(struct sk_buff *skb, enum sg_attribute type, u64 value)
{
	return nla_put(skb, type, sizeof(value), &value);
}

static void put_attach(struct slotgate_radio *radio)
{
	u64 first = sg_radio_attach(radio);
	void *header = begin(radio, SG_CMD_ATTACH);
	struct sk_buff *skb = radio->link->batch;

	if (!header)
		return;
	if (nla_put_string(skb, SG_ATTR_NAME, radio->name) ||
	    put_u64(skb, SG_ATTR_SLOT_NS, radio->slot_ns) ||
	    nla_put_u32(skb, SG_ATTR_LOOKAHEAD, radio->lookahead) ||
	    put_u64(skb, SG_ATTR_SLOT, first) ||
	    (radio->flags & SLOTGATE_COMMON_SLOTS && nla_put_u8(skb, SG_ATTR_COMMON_SLOTS, 1)))
		genlmsg_cancel(skb, header);
	else
		genlmsg_end(skb, header);
}

static void put_report(struct slotgate_radio *radio)
{
	static struct sg_report report;	/* under sg_mutex */
	struct sk_buff *skb;
	void *header;

	header = sg_radio_take_report(radio, &report) ? begin(radio, SG_CMD_REPORT) : NULL;
	if (!header)
		return;

	skb = radio->link->batch;
	if (put_u64(skb, SG_ATTR_SLOT, report.first) ||
	    nla_put(skb, SG_ATTR_OUTCOMES, report.slots, report.outcomes) ||
	    (report.late && nla_put_u32(skb, SG_ATTR_LATE, report.late)) ||
	    (radio->flags & SLOTGATE_SOURCES &&
	     nla_put(skb, SG_ATTR_SOURCES, report.slots, report.sources)))
		genlmsg_cancel(skb, header);
	else
		genlmsg_end(skb, header);
}

void sg_send_detach(const struct slotgate_radio *radio)
{
	void *header = begin(radio, SG_CMD_DETACH);

	if (header)
		genlmsg_end(radio->link->batch, header);
	flush(radio->link);
}

static void send_what_is_due(struct work_struct *work)
{
	struct slotgate_radio *radio;

	mutex_lock(&sg_mutex);
	list_for_each_entry(radio, &sg_radios, node) {
		if (sg_radio_should_attach(radio))
			put_attach(radio);
		else
			put_report(radio);
	}
	list_for_each_entry(radio, &sg_radios, node)
		if (radio->link)
			flush(radio->link);
	mutex_unlock(&sg_mutex);
}

static DECLARE_WORK(send_work, send_what_is_due);

void sg_send_soon(void)
{
	queue_work(system_highpri_wq, &send_work);
}

void sg_send_stop(void)
{
	cancel_work_sync(&send_work);
}
