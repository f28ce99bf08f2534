/*
 * For tests only: an I2C adapter and a GPIO chip whose wires end in userspace. Both exist while
 * /dev/gauge-bridge is open, and bridge-protocol.h says what passes through it.
 */
#include <linux/gpio/driver.h>
#include <linux/i2c.h>
#include <linux/irq.h>
#include <linux/kfifo.h>
#include <linux/miscdevice.h>
#include <linux/module.h>
#include <linux/poll.h>

#include "bridge-protocol.h"

#define NAME "gauge-bridge"
#define ANSWER_TIMEOUT (10 * HZ)

static DECLARE_WAIT_QUEUE_HEAD(news);
static DEFINE_KFIFO(outgoing, u8, 4096);
static unsigned long in_use;
static bool unplugged;

static struct bridge_record incoming, answer;
static size_t incoming_size;
static u32 serial, levels;
static unsigned int irq_types[BRIDGE_LINES];

static struct miscdevice node;
static struct i2c_adapter adapter;
static struct gpio_chip lines;

/* The adapter's lock keeps this to one caller at a time. */
static int transfer(struct i2c_adapter *unused, struct i2c_msg *messages, int count)
{
	struct bridge_record request = { .kind = BRIDGE_TRANSFER,
					 .serial = serial + 1,
					 .result = count };

	for (int i = 0; i < count; i++) {
		request.messages[i].address = messages[i].addr;
		request.messages[i].flags = messages[i].flags & I2C_M_RD;
		request.messages[i].length = messages[i].len;
		memcpy(request.messages[i].bytes, messages[i].buf, messages[i].len);
	}
	if (READ_ONCE(unplugged))
		return -ENODEV;
	if (kfifo_avail(&outgoing) < sizeof(request))
		return -EBUSY;
	serial = request.serial;
	kfifo_in(&outgoing, (u8 *)&request, sizeof(request));
	wake_up(&news);

	if (!wait_event_timeout(news, smp_load_acquire(&answer.serial) == serial, ANSWER_TIMEOUT))
		return -ETIMEDOUT;

	for (int i = 0; i < answer.result && i < count; i++)
		if (messages[i].flags & I2C_M_RD)
			memcpy(messages[i].buf, answer.messages[i].bytes, messages[i].len);
	return answer.result;
}

static u32 functions(struct i2c_adapter *unused)
{
	return I2C_FUNC_I2C | I2C_FUNC_SMBUS_EMUL;
}

static const struct i2c_algorithm algorithm = {
	.master_xfer = transfer,
	.functionality = functions,
};

static const struct i2c_adapter_quirks limits = {
	.max_num_msgs = BRIDGE_MESSAGES,
	.max_write_len = BRIDGE_MESSAGE_SIZE,
	.max_read_len = BRIDGE_MESSAGE_SIZE,
};

static int get_level(struct gpio_chip *unused, unsigned int line)
{
	return (READ_ONCE(levels) >> line) & 1;
}

static int make_input(struct gpio_chip *unused, unsigned int line)
{
	return 0;
}

static int set_irq_type(struct irq_data *irq, unsigned int type)
{
	irq_types[irqd_to_hwirq(irq)] = type;
	return 0;
}

/* handle_nested_irq() itself drops an interrupt that is disabled. */
static void leave_mask(struct irq_data *irq)
{
}

static const struct irq_chip interrupts = {
	.name = NAME,
	.irq_mask = leave_mask,
	.irq_unmask = leave_mask,
	.irq_set_type = set_irq_type,
	.flags = IRQCHIP_IMMUTABLE,
	GPIOCHIP_IRQ_RESOURCE_HELPERS,
};

static void set_levels(u32 new_levels)
{
	unsigned long changed = levels ^ new_levels;
	unsigned int line;

	WRITE_ONCE(levels, new_levels);
	for_each_set_bit(line, &changed, BRIDGE_LINES)
	{
		unsigned int edge =
			levels & BIT(line) ? IRQ_TYPE_EDGE_RISING : IRQ_TYPE_EDGE_FALLING;
		unsigned int irq = irq_find_mapping(lines.irq.domain, line);

		if (irq && (irq_types[line] & edge))
			handle_nested_irq(irq);
	}
}

static void take_record(void)
{
	if (incoming.kind == BRIDGE_LEVELS) {
		set_levels(incoming.levels);
		return;
	}
	answer.result = incoming.result;
	memcpy(answer.messages, incoming.messages, sizeof(answer.messages));
	smp_store_release(&answer.serial, incoming.serial);
	wake_up(&news);
}

static ssize_t node_write(struct file *file, const char __user *bytes, size_t size, loff_t *at)
{
	size = min(size, sizeof(incoming) - incoming_size);
	if (copy_from_user((u8 *)&incoming + incoming_size, bytes, size))
		return -EFAULT;

	incoming_size = (incoming_size + size) % sizeof(incoming);
	if (size && !incoming_size)
		take_record();
	return size;
}

static ssize_t node_read(struct file *file, char __user *bytes, size_t size, loff_t *at)
{
	unsigned int copied;

	if (wait_event_interruptible(news, !kfifo_is_empty(&outgoing)))
		return -ERESTARTSYS;
	return kfifo_to_user(&outgoing, bytes, size, &copied) ? -EFAULT : (ssize_t)copied;
}

static __poll_t node_poll(struct file *file, poll_table *table)
{
	poll_wait(file, &news, table);
	return EPOLLOUT | (kfifo_is_empty(&outgoing) ? 0 : EPOLLIN);
}

static int add_devices(void)
{
	int r;

	lines = (struct gpio_chip){
		.label = NAME,
		.owner = THIS_MODULE,
		.parent = node.this_device,
		.base = -1,
		.ngpio = BRIDGE_LINES,
		.can_sleep = true,
		.get = get_level,
		.direction_input = make_input,
		.irq = { .handler = handle_simple_irq, .threaded = true },
	};
	gpio_irq_chip_set_chip(&lines.irq, &interrupts);
	r = gpiochip_add_data(&lines, NULL);
	if (r < 0)
		return r;

	adapter = (struct i2c_adapter){
		.name = NAME, .owner = THIS_MODULE, .algo = &algorithm, .quirks = &limits
	};
	r = i2c_add_adapter(&adapter);
	if (r < 0)
		gpiochip_remove(&lines);
	return r;
}

static int node_open(struct inode *inode, struct file *file)
{
	int r;

	if (test_and_set_bit(0, &in_use))
		return -EBUSY;

	kfifo_reset(&outgoing);
	incoming_size = 0;
	WRITE_ONCE(unplugged, false);
	r = add_devices();
	if (r < 0)
		clear_bit(0, &in_use);
	return r;
}

/* Like any adapter's removal, this waits until the last user has closed /dev/i2c-N. */
static int node_release(struct inode *inode, struct file *file)
{
	WRITE_ONCE(unplugged, true);
	gpiochip_remove(&lines);
	i2c_del_adapter(&adapter);
	clear_bit(0, &in_use);
	return 0;
}

static const struct file_operations operations = {
	.owner = THIS_MODULE,
	.open = node_open,
	.release = node_release,
	.read = node_read,
	.write = node_write,
	.poll = node_poll,
};

static struct miscdevice node = { .minor = MISC_DYNAMIC_MINOR, .name = NAME, .fops = &operations };
module_misc_device(node);

MODULE_DESCRIPTION("I2C adapter and GPIO chip that forward to userspace, for gaugerd's tests");
/* The kernel lends its GPIO functions only under this tag. It is not gaugerd's licence. */
MODULE_LICENSE("GPL");
