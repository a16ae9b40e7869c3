// SPDX-License-Identifier: GPL-2.0-only
/* The generic netlink family: what the daemon may say, and what follows. */
#define pr_fmt(fmt) KBUILD_MODNAME ": " fmt

#include <linux/module.h>
#include <linux/notifier.h>
#include <linux/slab.h>

#include "core.h"

#define MAX_LOGGED_TEXT	256

/*
 * Strict validation of a whole message would refuse unknown attributes, which
 * the protocol skips. So the commands ask for the liberal kind, and
 * strict_start_type makes it strict again for every attribute known here.
 */
static const struct nla_policy policy[SG_ATTR_MAX + 1] = {
	[0]			= { .strict_start_type = SG_ATTR_RADIO },
	[SG_ATTR_RADIO]		= NLA_POLICY_MIN(NLA_U32, 1),
	[SG_ATTR_NAME]		= { .type = NLA_NUL_STRING },
	[SG_ATTR_SLOT_NS]	= { .type = NLA_U64 },
	[SG_ATTR_LOOKAHEAD]	= { .type = NLA_U32 },
	[SG_ATTR_SLOT]		= NLA_POLICY_MIN(NLA_S64, 0),
	[SG_ATTR_OUTCOMES]	= NLA_POLICY_RANGE(NLA_BINARY, 1, SG_MAX_SLOTS),
	[SG_ATTR_LATE]		= { .type = NLA_U32 },
	[SG_ATTR_STATE]		= { .type = NLA_U8 },
	[SG_ATTR_TABLE]		= NLA_POLICY_RANGE(NLA_BINARY, SG_TABLE_ROW,
						   SG_TABLE_ROW * SG_MAX_STATES),
	[SG_ATTR_MASKS]		= NLA_POLICY_RANGE(NLA_BINARY, 1,
						   SG_MAX_SLOTS * SG_MAX_STATES / 8),
	[SG_ATTR_PORT]		= { .type = NLA_U32 },
	[SG_ATTR_REASON]	= { .type = NLA_U32 },
	[SG_ATTR_TEXT]		= { .type = NLA_NUL_STRING },
	[SG_ATTR_SOURCES]	= NLA_POLICY_RANGE(NLA_BINARY, 1, SG_MAX_SLOTS),
	[SG_ATTR_COMMON_SLOTS]	= { .type = NLA_U8 },
};

#define FAIL(info, err, text) ({ GENL_SET_ERR_MSG(info, text); (err); })

/* Generic netlink checks neither of these under liberal validation. */
static int check_framing(struct genl_info *info)
{
	const struct nlattr *attr;
	int left;

	if (info->genlhdr->version != SG_VERSION)
		return FAIL(info, -EPROTONOSUPPORT, "only version 1 is spoken here");

	nlmsg_for_each_attr(attr, info->nlhdr, GENL_HDRLEN, left)
		continue;
	if (left > 0)
		return FAIL(info, -EINVAL, "an attribute has a wrong length");
	return 0;
}

static int hello(struct genl_info *info)
{
	int err = sg_link_open(genl_info_net(info), info->snd_portid);

	if (err == -EBUSY)
		GENL_SET_ERR_MSG(info, "another daemon serves this network namespace");
	return err;
}

static struct sg_grant *parse_grant(struct genl_info *info)
{
	const struct nlattr *table = info->attrs[SG_ATTR_TABLE];
	const struct nlattr *masks = info->attrs[SG_ATTR_MASKS];
	const struct nlattr *state = info->attrs[SG_ATTR_STATE];
	const struct nlattr *slot = info->attrs[SG_ATTR_SLOT];
	struct sg_grant *grant;
	int states, width, i;
	const u8 *next;

	if (!info->attrs[SG_ATTR_RADIO] || !slot || !state || !table || !masks)
		return ERR_PTR(FAIL(info, -EINVAL, "GRANT lacks an attribute"));

	states = nla_len(table) / SG_TABLE_ROW;
	width = DIV_ROUND_UP(states, 8);
	if (nla_len(table) % SG_TABLE_ROW)
		return ERR_PTR(FAIL(info, -EINVAL, "TABLE needs 4 bytes a state"));
	if (nla_len(masks) % width || nla_len(masks) / width > SG_MAX_SLOTS)
		return ERR_PTR(FAIL(info, -EINVAL, "MASKS needs 1 to 1024 whole masks"));
	if (nla_get_u8(state) >= states)
		return ERR_PTR(FAIL(info, -EINVAL, "STATE is not in TABLE"));

	next = nla_data(table);
	for (i = 0; i < nla_len(table); i++)
		if (next[i] >= states)
			return ERR_PTR(FAIL(info, -EINVAL, "TABLE leads out of itself"));

	grant = kmalloc(struct_size(grant, masks, nla_len(masks)), GFP_KERNEL);
	if (!grant)
		return ERR_PTR(-ENOMEM);

	grant->first = nla_get_u64(slot);
	grant->slots = nla_len(masks) / width;
	grant->width = width;
	grant->state = nla_get_u8(state);
	nla_memcpy(grant->table, table, sizeof(grant->table));
	memcpy(grant->masks, nla_data(masks), nla_len(masks));
	return grant;
}

/* Messages cross in normal running, so only a sender that asks hears of it. */
static int crossed(const struct genl_info *info, int err)
{
	return info->nlhdr->nlmsg_flags & NLM_F_ACK ? err : 0;
}

static int grant(struct genl_info *info, struct sg_link *link)
{
	struct sg_grant *grant = parse_grant(info);
	struct slotgate_radio *radio;

	if (IS_ERR(grant))
		return PTR_ERR(grant);

	radio = sg_radio_find(link, nla_get_u32(info->attrs[SG_ATTR_RADIO]));
	if (!radio) {
		kfree(grant);
		return crossed(info, -ENODEV);
	}
	return sg_radio_accept(radio, grant) ? 0 : crossed(info, -ESTALE);
}

static void log_refusal(const char *whom, u32 reason, const struct nlattr *attr)
{
	const char *text = attr ? nla_data(attr) : "";

	pr_warn_ratelimited("%s: refused by the daemon, reason %u: %*pE\n", whom,
			    reason, (int)strnlen(text, MAX_LOGGED_TEXT), text);
}

/* A refused radio tries again every second, but is logged only once. */
static void refuse_radio(struct slotgate_radio *radio, u32 reason,
			 const struct nlattr *text)
{
	if (reason == SG_REASON_UNKNOWN_RADIO) {
		sg_radio_reset(radio, radio->link, 0);
		return;
	}
	if (reason != radio->logged_reason)
		log_refusal(radio->name, reason, text);
	radio->logged_reason = reason;
	sg_radio_reset(radio, radio->link, HZ);
}

static int refuse(struct genl_info *info, struct sg_link *link)
{
	struct nlattr **attrs = info->attrs;
	struct slotgate_radio *radio;
	u32 reason;

	if (!attrs[SG_ATTR_REASON])
		return FAIL(info, -EINVAL, "REFUSE lacks REASON");
	reason = nla_get_u32(attrs[SG_ATTR_REASON]);

	if (!attrs[SG_ATTR_RADIO]) {
		/* Logs by radio, so that a user's own empty namespace cannot fill the log. */
		list_for_each_entry(radio, &sg_radios, node)
			if (radio->link == link)
				refuse_radio(radio, reason, attrs[SG_ATTR_TEXT]);
		sg_link_close(link);
		return 0;
	}

	radio = sg_radio_find(link, nla_get_u32(attrs[SG_ATTR_RADIO]));
	if (!radio)
		return crossed(info, -ENODEV);
	refuse_radio(radio, reason, attrs[SG_ATTR_TEXT]);
	return 0;
}

static int dispatch(struct genl_info *info)
{
	struct sg_link *link;

	if (info->genlhdr->cmd == SG_CMD_HELLO)
		return hello(info);

	link = sg_link_find(genl_info_net(info));
	if (!link || link->port != info->snd_portid)
		return FAIL(info, -ENOTCONN, "this socket has no link: send HELLO");

	if (info->genlhdr->cmd == SG_CMD_GRANT)
		return grant(info, link);
	return refuse(info, link);
}

static int receive(struct sk_buff *skb, struct genl_info *info)
{
	int err = check_framing(info);

	if (err)
		return err;

	mutex_lock(&sg_mutex);
	err = dispatch(info);
	mutex_unlock(&sg_mutex);
	return err;
}

#define COMMAND(number) {			\
	.cmd = (number),			\
	.doit = receive,			\
	.flags = GENL_UNS_ADMIN_PERM,		\
	.validate = GENL_DONT_VALIDATE_STRICT,	\
}

static const struct genl_small_ops commands[] = {
	COMMAND(SG_CMD_HELLO),
	COMMAND(SG_CMD_GRANT),
	COMMAND(SG_CMD_REFUSE),
};

struct genl_family sg_family __ro_after_init = {
	.name = SG_FAMILY_NAME,
	.version = SG_VERSION,
	.module = THIS_MODULE,
	.netnsok = true,
	.parallel_ops = true,	/* or grants would queue behind other families */
	.policy = policy,
	.maxattr = SG_ATTR_MAX,
	.small_ops = commands,
	.n_small_ops = ARRAY_SIZE(commands),
	.resv_start_op = SG_CMD_REFUSE + 1,
};

/* The lease ends with the daemon's socket, however the daemon went. */
static int socket_closed(struct notifier_block *block, unsigned long event, void *data)
{
	const struct netlink_notify *socket = data;
	struct sg_link *link;

	if (event != NETLINK_URELEASE || socket->protocol != NETLINK_GENERIC)
		return NOTIFY_DONE;

	mutex_lock(&sg_mutex);
	link = sg_link_find(socket->net);
	if (link && link->port == socket->portid)
		sg_link_close(link);
	mutex_unlock(&sg_mutex);
	return NOTIFY_OK;
}

static struct notifier_block socket_notifier = {
	.notifier_call = socket_closed,
};

static int __init slotgate_init(void)
{
	int err = netlink_register_notifier(&socket_notifier);

	if (err)
		return err;

	err = genl_register_family(&sg_family);
	if (err)
		netlink_unregister_notifier(&socket_notifier);
	return err;
}
module_init(slotgate_init);

/* No radio is left by now: their drivers hold this module. */
static void __exit slotgate_exit(void)
{
	genl_unregister_family(&sg_family);
	sg_send_stop();

	mutex_lock(&sg_mutex);
	sg_link_close_all();
	mutex_unlock(&sg_mutex);

	netlink_unregister_notifier(&socket_notifier);
}
module_exit(slotgate_exit);

MODULE_DESCRIPTION("Gates radio drivers' transmissions by the slotgate daemon's grants");
MODULE_LICENSE("GPL");
