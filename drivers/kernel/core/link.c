// SPDX-License-Identifier: GPL-2.0-only
/* Which daemon serves which network namespace. */
#include <linux/slab.h>

#include "core.h"

DEFINE_MUTEX(sg_mutex);
static LIST_HEAD(links);

struct sg_link *sg_link_find(const struct net *net)
{
	struct sg_link *link;

	list_for_each_entry(link, &links, node)
		if (net_eq(link->net, net))
			return link;
	return NULL;
}

/* The first daemon keeps a namespace. If it asks again, all radios reattach. */
int sg_link_open(struct net *net, u32 port)
{
	struct sg_link *link = sg_link_find(net);
	struct slotgate_radio *radio;

	if (link && link->port != port)
		return -EBUSY;

	if (!link) {
		link = kzalloc(sizeof(*link), GFP_KERNEL_ACCOUNT);
		if (!link)
			return -ENOMEM;
		link->net = net;
		link->port = port;
		list_add_tail(&link->node, &links);
	}

	list_for_each_entry(radio, &sg_radios, node)
		if (radio->net_cookie == net->net_cookie)
			sg_radio_reset(radio, link, 0);
	return 0;
}

/* The link's radios are silent from the moment that this returns. */
void sg_link_close(struct sg_link *link)
{
	struct slotgate_radio *radio;

	list_for_each_entry(radio, &sg_radios, node)
		if (radio->link == link)
			sg_radio_reset(radio, NULL, 0);
	list_del(&link->node);
	kfree(link);
}

void sg_link_close_all(void)
{
	struct sg_link *link, *following;

	list_for_each_entry_safe(link, following, &links, node)
		sg_link_close(link);
}
