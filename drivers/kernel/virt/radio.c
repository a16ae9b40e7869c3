// SPDX-License-Identifier: GPL-2.0-only
/* A network interface whose transmissions slotgate gates. Copy from here. */
#include <linux/etherdevice.h>

#include "virt.h"

/* Short, so that the backlog stays in the qdisc, which can manage it. */
#define QUEUE_FRAMES	8
/* How long frames wait for a daemon before they are dropped. */
#define PATIENCE	HZ

/* An interface changes namespace only while down, so it registers on opening. */
static int radio_open(struct net_device *dev)
{
	struct virt_radio *radio = netdev_priv(dev);
	const struct slotgate_radio_info info = {
		.name = dev->name,
		.slot_ns = (u64)virt_params.slot_us * NSEC_PER_USEC,
		.lookahead = virt_params.lookahead,
		.first_slot = virt_air_next_slot(),
	};

	/* The air numbers the slots for all, and only peers' frames can be decoded. */
	radio->gate = slotgate_register_flags(dev_net(dev), &info,
					      SLOTGATE_COMMON_SLOTS | SLOTGATE_SOURCES);
	if (IS_ERR(radio->gate))
		return PTR_ERR(radio->gate);

	radio->granted_at = jiffies;
	virt_air_join(radio);
	netif_start_queue(dev);
	return 0;
}

static int radio_stop(struct net_device *dev)
{
	struct virt_radio *radio = netdev_priv(dev);

	/* Stop the slot interrupt first: it uses the gate and the queue. */
	virt_air_leave(radio);
	slotgate_unregister(radio->gate);
	netif_tx_disable(dev);
	skb_queue_purge(&radio->queue);
	return 0;
}

static netdev_tx_t radio_xmit(struct sk_buff *skb, struct net_device *dev)
{
	struct virt_radio *radio = netdev_priv(dev);
	unsigned long flags;

	spin_lock_irqsave(&radio->queue.lock, flags);
	__skb_queue_tail(&radio->queue, skb);
	if (skb_queue_len(&radio->queue) >= QUEUE_FRAMES)
		netif_stop_queue(dev);
	spin_unlock_irqrestore(&radio->queue.lock, flags);
	return NETDEV_TX_OK;
}

static struct sk_buff *peek_frame(struct virt_radio *radio)
{
	struct sk_buff *skb;
	unsigned long flags;

	spin_lock_irqsave(&radio->queue.lock, flags);
	skb = skb_peek(&radio->queue);
	spin_unlock_irqrestore(&radio->queue.lock, flags);
	return skb;
}

static struct sk_buff *take_frame(struct virt_radio *radio)
{
	struct sk_buff *skb = skb_dequeue(&radio->queue);

	if (skb)
		netif_wake_queue(radio->dev);
	return skb;
}

/* Frames that wait for ever would pin their sockets, and so their namespace. */
static void drop_frames(struct virt_radio *radio)
{
	struct sk_buff *skb;
	int i;

	for (i = 0; i < QUEUE_FRAMES && (skb = take_frame(radio)); i++) {
		radio->dev->stats.tx_dropped++;
		dev_kfree_skb_any(skb);
	}
}

/* Returns the frame to send in this slot, once and with no retry, or NULL. */
struct sk_buff *virt_radio_slot_begins(struct virt_radio *radio, u64 slot, bool *granted)
{
	enum slotgate_verdict verdict = slotgate_decide(radio->gate, slot);

	*granted = verdict != SLOTGATE_NO_GRANT;
	if (*granted)
		radio->granted_at = jiffies;
	else if (time_after(jiffies, radio->granted_at + PATIENCE))
		drop_frames(radio);

	return verdict == SLOTGATE_TRANSMIT ? peek_frame(radio) : NULL;
}

static void frame_acked(struct virt_radio *radio)
{
	struct sk_buff *skb = take_frame(radio);

	radio->dev->stats.tx_packets++;
	radio->dev->stats.tx_bytes += skb->len;
	dev_consume_skb_any(skb);
}

/* What the radio did decides the outcome, not what it was allowed to do. */
void virt_radio_slot_ends(struct virt_radio *radio, u64 slot, bool sent, bool acked,
			  bool heard, bool decoded)
{
	enum slotgate_outcome outcome;

	if (!sent) {
		outcome = heard ? SLOTGATE_BUSY : SLOTGATE_IDLE;
	} else if (acked) {
		outcome = SLOTGATE_SUCCESS;
		frame_acked(radio);
	} else {
		outcome = SLOTGATE_FAILURE;
		radio->dev->stats.collisions++;
	}
	slotgate_report_source(radio->gate, slot, outcome, decoded);
}

static bool wants(const struct net_device *dev, const struct sk_buff *frame)
{
	u8 to[ETH_ALEN] __aligned(2);

	if (frame->len < ETH_HLEN || skb_copy_bits(frame, 0, to, sizeof(to)))
		return false;
	return dev->flags & IFF_PROMISC || is_multicast_ether_addr(to) ||
	       ether_addr_equal(to, dev->dev_addr);
}

void virt_radio_receive(struct virt_radio *radio, const struct sk_buff *frame)
{
	struct net_device *dev = radio->dev;
	struct sk_buff *skb;

	if (!wants(dev, frame))
		return;

	/* Only the bytes cross: the receiver may be in another namespace. */
	skb = netdev_alloc_skb_ip_align(dev, frame->len);
	if (!skb || skb_copy_bits(frame, 0, skb_put(skb, frame->len), frame->len)) {
		dev->stats.rx_dropped++;
		dev_kfree_skb_any(skb);
		return;
	}
	dev->stats.rx_packets++;
	dev->stats.rx_bytes += skb->len;
	skb->protocol = eth_type_trans(skb, dev);
	netif_rx(skb);
}

static const struct net_device_ops radio_ops = {
	.ndo_open = radio_open,
	.ndo_stop = radio_stop,
	.ndo_start_xmit = radio_xmit,
	.ndo_set_mac_address = eth_mac_addr,
	.ndo_validate_addr = eth_validate_addr,
};

struct net_device *virt_radio_alloc(void)
{
	struct virt_radio *radio;
	struct net_device *dev;

	dev = alloc_netdev(sizeof(*radio), "sgv%d", NET_NAME_ENUM, ether_setup);
	if (!dev)
		return NULL;

	dev->netdev_ops = &radio_ops;
	/* A frame can be in the queue only once. */
	dev->priv_flags &= ~IFF_TX_SKB_SHARING;
	eth_hw_addr_random(dev);

	radio = netdev_priv(dev);
	radio->dev = dev;
	skb_queue_head_init(&radio->queue);
	return dev;
}
