// SPDX-License-Identifier: GPL-2.0-only
/*
 * Lets the test suite make a driver's calls. Each open file of
 * <debugfs>/slotgate_probe is one radio, in its opener's network namespace.
 *
 *   register NAME SLOT_NS LOOKAHEAD FIRST_SLOT [FLAGS]
 *   record SLOT OUTCOME [OWN_NETWORK]
 *   decide SLOT                 (a read then gives the verdict, as one byte)
 *
 * The slot calls of one write, a line each, run with interrupts off throughout.
 */
#include <linux/debugfs.h>
#include <linux/module.h>
#include <linux/nsproxy.h>
#include <linux/sched.h>
#include <linux/slab.h>
#include <linux/uaccess.h>
#include <slotgate.h>

struct probe {
	struct slotgate_radio *radio;
	u8 verdict;
};

static struct dentry *probe_file;

static int probe_register(struct probe *probe, const char *line)
{
	char name[128];
	struct slotgate_radio_info info = { .name = name };
	struct slotgate_radio *radio;
	unsigned int flags;
	int words;

	words = sscanf(line, "register %127s %llu %u %llu %u", name, &info.slot_ns,
		       &info.lookahead, &info.first_slot, &flags);
	if (words == 5)
		radio = slotgate_register_flags(current->nsproxy->net_ns, &info, flags);
	else if (words == 4)
		radio = slotgate_register(current->nsproxy->net_ns, &info);
	else
		return -EBADMSG;
	if (IS_ERR(radio))
		return PTR_ERR(radio);
	probe->radio = radio;
	return 0;
}

static int probe_slots(struct probe *probe, char *lines)
{
	unsigned int outcome, own_network;
	int err = 0;
	char *line;
	u64 slot;

	local_irq_disable();
	while (!err && (line = strsep(&lines, "\n"))) {
		if (sscanf(line, "record %llu %u %u", &slot, &outcome, &own_network) == 3)
			slotgate_report_source(probe->radio, slot, outcome, own_network);
		else if (sscanf(line, "record %llu %u", &slot, &outcome) == 2)
			slotgate_report(probe->radio, slot, outcome);
		else if (sscanf(line, "decide %llu", &slot) == 1)
			probe->verdict = slotgate_decide(probe->radio, slot);
		else
			err = -EBADMSG;
	}
	WARN_ON(!irqs_disabled());
	local_irq_enable();
	return err;
}

static ssize_t probe_write(struct file *file, const char __user *from, size_t size,
			   loff_t *offset)
{
	struct probe *probe = file->private_data;
	char *text;
	int err;

	if (size > PAGE_SIZE)
		return -E2BIG;
	text = memdup_user_nul(from, size);
	if (IS_ERR(text))
		return PTR_ERR(text);

	err = probe->radio ? probe_slots(probe, text) : probe_register(probe, text);
	kfree(text);
	return err ? err : size;
}

static ssize_t probe_read(struct file *file, char __user *to, size_t size, loff_t *offset)
{
	struct probe *probe = file->private_data;
	loff_t start = 0;

	return simple_read_from_buffer(to, size, &start, &probe->verdict, 1);
}

static int probe_open(struct inode *inode, struct file *file)
{
	file->private_data = kzalloc(sizeof(struct probe), GFP_KERNEL);
	return file->private_data ? 0 : -ENOMEM;
}

static int probe_release(struct inode *inode, struct file *file)
{
	struct probe *probe = file->private_data;

	if (probe->radio)
		slotgate_unregister(probe->radio);
	kfree(probe);
	return 0;
}

static const struct file_operations probe_fops = {
	.owner = THIS_MODULE,
	.open = probe_open,
	.release = probe_release,
	.read = probe_read,
	.write = probe_write,
};

static int __init probe_init(void)
{
	probe_file = debugfs_create_file(KBUILD_MODNAME, 0600, NULL, NULL, &probe_fops);
	return PTR_ERR_OR_ZERO(probe_file);
}
module_init(probe_init);

static void __exit probe_exit(void)
{
	debugfs_remove(probe_file);
}
module_exit(probe_exit);

MODULE_DESCRIPTION("Drives slotgate's API from user space, for tests");
MODULE_LICENSE("GPL");
