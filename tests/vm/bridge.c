/*
 * The far end of the guest's I2C adapter and GPIO chip. It runs on the host under gaugerd-sim,
 * with a socket to the guest as standard input, and wires them to bus 1 and gpiochip0.
 */
#include <errno.h>
#include <fcntl.h>
#include <linux/i2c-dev.h>
#include <linux/i2c.h>
#include <poll.h>
#include <sys/ioctl.h>
#include <sys/socket.h>

#include "base/cleanup.h"
#include "base/log.h"
#include "hw/gpio.h"
#include "module/bridge-protocol.h"

#define GUEST STDIN_FILENO

static struct gpio_line *lines[BRIDGE_LINES];
static struct pollfd sources[BRIDGE_LINES + 1] = { [BRIDGE_LINES] = { GUEST, POLLIN, 0 } };

static int send_record(const struct bridge_record *record)
{
	return send(GUEST, record, sizeof(*record), MSG_NOSIGNAL) < 0 ? -errno : 0;
}

static int send_levels(void)
{
	struct bridge_record record = { .kind = BRIDGE_LEVELS };

	for (unsigned i = 0; i < BRIDGE_LINES; i++)
		if (gpio_level(lines[i]) > 0)
			record.levels |= BIT(i);
	return send_record(&record);
}

static int serve_transfer(int bus)
{
	struct bridge_record record;
	struct i2c_msg messages[BRIDGE_MESSAGES];

	if (recv(GUEST, &record, sizeof(record), MSG_WAITALL) != sizeof(record))
		return -EPIPE;

	for (size_t i = 0; i < BRIDGE_MESSAGES; i++) {
		struct bridge_message *from = &record.messages[i];

		messages[i] =
			(struct i2c_msg){ from->address, from->flags, from->length, from->bytes };
	}
	struct i2c_rdwr_ioctl_data request = { .msgs = messages, .nmsgs = record.result };

	if (ioctl(bus, I2C_RDWR, &request) < 0)
		record.result = -errno;

	/* On real wires, a transfer that releases a pin has done so by the time that it ends. */
	TRY(send_levels());
	return send_record(&record);
}

static int serve(int bus)
{
	TRY(send_levels());
	while (poll(sources, ARRAY_SIZE(sources), -1) > 0) {
		for (size_t i = 0; i < BRIDGE_LINES; i++)
			if (sources[i].revents)
				TRY(gpio_discard_edges(lines[i]));
		TRY(sources[BRIDGE_LINES].revents ? serve_transfer(bus) : send_levels());
	}
	return -errno;
}

static int run(void)
{
	AUTO_CLOSE int bus = open("/dev/i2c-1", O_RDWR | O_CLOEXEC);
	if (bus < 0)
		return -errno;

	for (unsigned i = 0; i < BRIDGE_LINES; i++) {
		const struct gpio_settings line = { .address = { .chip = "gpiochip0",
								 .offset = i } };

		TRY(gpio_open(&line, &lines[i]));
		sources[i] = (struct pollfd){ gpio_edge_fd(lines[i]), POLLIN, 0 };
	}
	return serve(bus);
}

int main(void)
{
	int r = run();

	if (r == -EPIPE || r == -ECONNRESET) /* the guest is off */
		return EXIT_SUCCESS;
	log_errno(r, "bridge");
	return EXIT_FAILURE;
}
