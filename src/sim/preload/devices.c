/* The calls on a descriptor that stands for a simulated device. */
#include "sim/preload/preload.h"

#include <linux/gpio.h>
#include <sys/ioctl.h>
#include <unistd.h>

static struct node nodes[1024];

struct node *node_of(int fd)
{
	return (size_t)fd < ARRAY_SIZE(nodes) && nodes[fd].kind != NODE_NONE ? &nodes[fd] : NULL;
}

static int adopt(int fd, struct node node, int handle)
{
	if (handle < 0 || (size_t)fd >= ARRAY_SIZE(nodes)) {
		close(fd);
		return handle < 0 ? handle : -EMFILE;
	}
	node.handle = handle;
	nodes[fd] = node;
	return fd;
}

int node_attach(int fd, struct node node)
{
	struct wire_request request = {
		.operation = node.kind == NODE_BUS ? WIRE_OPEN_BUS : WIRE_OPEN_GPIOCHIP,
		.argument = node.number,
	};

	return adopt(fd, node, link_call(request, NULL, 0, 0));
}

/* Where an ioctl that requests lines returns their descriptor; NULL for any other. */
static int *lines_field(unsigned long command, void *argument)
{
	switch (command) {
	case GPIO_GET_LINEHANDLE_IOCTL:
		return &((struct gpiohandle_request *)argument)->fd;
	case GPIO_GET_LINEEVENT_IOCTL:
		return &((struct gpioevent_request *)argument)->fd;
	case GPIO_V2_GET_LINE_IOCTL:
		return &((struct gpio_v2_line_request *)argument)->fd;
	default:
		return NULL;
	}
}

int gpio_ioctl(const struct node *node, unsigned long command, void *argument)
{
	struct wire_request request = { WIRE_GPIO, node->handle, command };
	size_t size = _IOC_SIZE(command);
	int *field = lines_field(command, argument);
	int link, result;

	if (_IOC_TYPE(command) != _IOC_TYPE(GPIO_GET_CHIPINFO_IOCTL))
		return -EINVAL;
	if (!field)
		return link_call(request, argument, size, size);

	link = link_open();
	TRY(link);
	result = link_send(link, request, argument, size);
	if (result == 0)
		result = link_receive(link, NULL, 0);
	TRY(adopt(link, (struct node){ .kind = NODE_LINES }, result));
	*field = link;
	return 0;
}

/* Like the kernel, blocks for the first event and adds as many more as are there and fit. */
static ssize_t read_edges(int fd, char *buffer, size_t size)
{
	ssize_t each = recv(fd, buffer, size, 0), total = each;

	if (each == 0)
		return with_errno(-ENODEV);
	while (each > 0 && (size_t)(total + each) <= size &&
	       recv(fd, buffer + total, each, MSG_DONTWAIT) == each)
		total += each;
	return total;
}

EXPORT ssize_t read(int fd, void *buffer, size_t size)
{
	const struct node *node = node_of(fd);

	if (node && node->kind == NODE_BUS)
		return with_errno(bus_read_write(node, I2C_M_RD, buffer, size));
	if (node && node->kind == NODE_LINES)
		return read_edges(fd, buffer, size);
	return REAL(read)(fd, buffer, size);
}

ssize_t __read_chk(int fd, void *buffer, size_t size, size_t room);
EXPORT ssize_t __read_chk(int fd, void *buffer, size_t size, size_t room)
{
	if (size > room)
		return REAL(__read_chk)(fd, buffer, size, room);
	return read(fd, buffer, size);
}

EXPORT ssize_t write(int fd, const void *buffer, size_t size)
{
	const struct node *node = node_of(fd);

	if (node && node->kind == NODE_BUS)
		return with_errno(bus_read_write(node, 0, (void *)buffer, size));
	return REAL(write)(fd, buffer, size);
}

EXPORT int close(int fd)
{
	struct node *node = node_of(fd);

	if (node)
		node->kind = NODE_NONE;
	timer_forget(fd);
	return REAL(close)(fd);
}
