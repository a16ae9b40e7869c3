// SPDX-License-Identifier: GPL-2.0-only
/* The reference driver's parameters, and its loading and unloading. */
#define pr_fmt(fmt) KBUILD_MODNAME ": " fmt

#include <linux/debugfs.h>
#include <linux/module.h>
#include <linux/rtnetlink.h>

#include "virt.h"

#define MAX_RADIOS	64
#define MIN_SLOT_US	100	/* leaves the CPU time for other things */
#define MAX_SLOT_US	(SLOTGATE_MAX_SLOT_NS / NSEC_PER_USEC)
#define MAX_PERIOD	1000000

struct virt_params virt_params = {
	.radios = 3,
	.slot_us = 1000,
	.lookahead = 64,
	.t_pac = 50,
	.t_off = 50,
};

module_param_named(radios, virt_params.radios, uint, 0444);
MODULE_PARM_DESC(radios, "Interfaces to create (1 to 64, default 3)");
module_param_named(slot_us, virt_params.slot_us, uint, 0444);
MODULE_PARM_DESC(slot_us, "Slot length in microseconds (100 to 10000000, default 1000)");
module_param_named(lookahead, virt_params.lookahead, uint, 0444);
MODULE_PARM_DESC(lookahead, "Slots that each grant covers (1 to 1024, default 64)");
module_param_named(t_pac, virt_params.t_pac, uint, 0444);
MODULE_PARM_DESC(t_pac, "Mean packets in the primary's bursts (0 for no primary, default 50)");
module_param_named(t_off, virt_params.t_off, uint, 0444);
MODULE_PARM_DESC(t_off, "Mean slots between the primary's bursts (default 50)");
module_param_named(seed, virt_params.seed, uint, 0444);
MODULE_PARM_DESC(seed, "Seed of the primary's traffic (default 0, for a random one)");
module_param_named(saturate, virt_params.saturate, bool, 0444);
MODULE_PARM_DESC(saturate, "Send empty frames when there is no traffic (default off)");

static struct net_device *devices[MAX_RADIOS];
static unsigned int device_count;
static struct dentry *debug_dir;

DEFINE_SHOW_ATTRIBUTE(virt_air);

static bool __init within(const char *name, unsigned int value, unsigned int low,
			  unsigned int high)
{
	if (value >= low && value <= high)
		return true;
	pr_err("%s=%u is out of range: use %u to %u\n", name, value, low, high);
	return false;
}

static bool __init valid_params(void)
{
	return within("radios", virt_params.radios, 1, MAX_RADIOS) &&
	       within("slot_us", virt_params.slot_us, MIN_SLOT_US, MAX_SLOT_US) &&
	       within("lookahead", virt_params.lookahead, 1, SLOTGATE_MAX_LOOKAHEAD) &&
	       within("t_pac", virt_params.t_pac, 0, MAX_PERIOD) &&
	       within("t_off", virt_params.t_off, 1, MAX_PERIOD);
}

static int __init add_device(void)
{
	struct net_device *dev = virt_radio_alloc();
	int err;

	if (!dev)
		return -ENOMEM;

	err = register_netdev(dev);
	if (err) {
		free_netdev(dev);
		return err;
	}
	devices[device_count++] = dev;
	return 0;
}

static void remove_devices(void)
{
	LIST_HEAD(leaving);
	unsigned int i;

	rtnl_lock();
	for (i = 0; i < device_count; i++)
		unregister_netdevice_queue(devices[i], &leaving);
	unregister_netdevice_many(&leaving);
	rtnl_unlock();

	for (i = 0; i < device_count; i++)
		free_netdev(devices[i]);
}

static int __init virt_init(void)
{
	int err;

	if (!valid_params())
		return -EINVAL;

	while (device_count < virt_params.radios) {
		err = add_device();
		if (err) {
			remove_devices();
			return err;
		}
	}

	debug_dir = debugfs_create_dir(KBUILD_MODNAME, NULL);
	debugfs_create_file("air", 0444, debug_dir, NULL, &virt_air_fops);
	virt_air_start();
	return 0;
}
module_init(virt_init);

static void __exit virt_exit(void)
{
	debugfs_remove_recursive(debug_dir);
	remove_devices();
	virt_air_stop();
}
module_exit(virt_exit);

MODULE_DESCRIPTION("Virtual radios on a shared slotted channel, gated by slotgate");
MODULE_LICENSE("GPL");
