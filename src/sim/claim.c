#include "sim/claim.h"

#include <errno.h>
#include <stdlib.h>
#include <sys/socket.h>

#include "base/text.h"
#include "sim/timeline.h"

#define BIAS_FLAGS                                                           \
	(GPIO_V2_LINE_FLAG_BIAS_PULL_UP | GPIO_V2_LINE_FLAG_BIAS_PULL_DOWN | \
	 GPIO_V2_LINE_FLAG_BIAS_DISABLED)
#define DIRECTION_FLAGS (GPIO_V2_LINE_FLAG_INPUT | GPIO_V2_LINE_FLAG_OUTPUT)

/* Makes a socket hold about 16 small packets, as the kernel's queue holds 16 edges. */
#define QUEUE_BYTES 6144

static struct claim *claims;

static bool is_active_low(const struct line *line)
{
	return line->flags & GPIO_V2_LINE_FLAG_ACTIVE_LOW;
}

/* The value of an attribute for the line at `index` in a request. */
static uint64_t attribute(const struct gpio_v2_line_config *config, uint32_t id, size_t index,
			  uint64_t fallback)
{
	for (size_t i = 0; i < config->num_attrs; i++)
		if (config->attrs[i].attr.id == id && (config->attrs[i].mask >> index & 1))
			return config->attrs[i].attr.flags;
	return fallback;
}

static int check_flags(const struct line *line, uint64_t flags, bool v1)
{
	uint64_t bias = flags & BIAS_FLAGS, direction = flags & DIRECTION_FLAGS;

	if (direction == DIRECTION_FLAGS || (bias & (bias - 1)) || (bias && !direction) ||
	    ((flags & EDGE_FLAGS) && direction != GPIO_V2_LINE_FLAG_INPUT))
		return -EINVAL;
	if ((flags & EDGE_FLAGS) && !line->irq)
		return v1 ? -ENODEV : -ENXIO;
	return (flags & EDGE_FLAGS) == EDGE_FLAGS && line->one_edge ? -EINVAL : 0;
}

int claim_configure(struct claim *claim, const struct gpio_v2_line_config *config)
{
	if (config->num_attrs > GPIO_V2_LINE_NUM_ATTRS_MAX)
		return -EINVAL;
	for (size_t i = 0; i < claim->count; i++)
		TRY(check_flags(claim->lines[i],
				attribute(config, GPIO_V2_LINE_ATTR_ID_FLAGS, i, config->flags),
				claim->v1));

	for (size_t i = 0; i < claim->count; i++) {
		struct line *line = claim->lines[i];
		bool active = attribute(config, GPIO_V2_LINE_ATTR_ID_OUTPUT_VALUES, i, 0) >> i & 1;

		line->claim = claim;
		line->flags = attribute(config, GPIO_V2_LINE_ATTR_ID_FLAGS, i, config->flags);
		line->output_high = active != is_active_low(line);
		line->was_high = line_is_high(line);
	}
	return 0;
}

static int fill(struct claim *claim, const struct gpio_v2_line_request *request)
{
	if (request->num_lines == 0 || request->num_lines > GPIO_V2_LINES_MAX)
		return -EINVAL;
	for (size_t i = 0; i < request->num_lines; i++) {
		struct line *line;

		if (request->offsets[i] >= claim->chip->line_count)
			return -EINVAL;
		line = &claim->chip->lines[request->offsets[i]];
		if (line->busy || line->claim)
			return -EBUSY;
		claim->lines[claim->count++] = line;
	}
	TEXT_SET(claim->consumer, "%.*s", GPIO_MAX_NAME_SIZE - 1, request->consumer);
	return claim_configure(claim, &request->config);
}

int claim_lines(struct gpiochip *chip, const struct gpio_v2_line_request *request, int fd, bool v1)
{
	struct claim *claim = malloc(sizeof(*claim));
	int result;

	if (!claim)
		return -ENOMEM;
	*claim = (struct claim){
		.next = claims, .fd = fd, .handle = new_handle(), .v1 = v1, .chip = chip
	};
	result = fill(claim, request);
	if (result < 0) {
		free(claim);
		return result;
	}
	setsockopt(fd, SOL_SOCKET, SO_SNDBUF, &(int){ QUEUE_BYTES }, sizeof(int));
	claims = claim;
	return claim->handle;
}

uint64_t claim_values(const struct claim *claim)
{
	uint64_t bits = 0;

	for (size_t i = 0; i < claim->count; i++)
		bits |= (uint64_t)(line_is_high(claim->lines[i]) != is_active_low(claim->lines[i]))
			<< i;
	return bits;
}

int claim_set_values(struct claim *claim, uint64_t bits, uint64_t mask)
{
	for (size_t i = 0; i < claim->count; i++) {
		struct line *line = claim->lines[i];

		if (!(mask >> i & 1))
			continue;
		if (!(line->flags & GPIO_V2_LINE_FLAG_OUTPUT))
			return -EPERM;
		line->output_high = (bits >> i & 1) != is_active_low(line);
	}
	return 0;
}

struct claim *claim_with_handle(uint32_t handle)
{
	LIST_FOREACH (claim, claims)
		if (claim->handle == handle)
			return claim;
	return NULL;
}

static void release_matching(int fd, const struct gpiochip *chip)
{
	for (struct claim **link = &claims, *claim; (claim = *link);) {
		if (claim->fd != fd && claim->chip != chip) {
			link = &claim->next;
			continue;
		}
		for (size_t i = 0; i < claim->count; i++) {
			claim->lines[i]->claim = NULL;
			claim->lines[i]->flags = 0;
		}
		shutdown(claim->fd, SHUT_RDWR);
		*link = claim->next;
		free(claim);
	}
}

void claims_release(int fd)
{
	release_matching(fd, NULL);
}

void claims_revoke(const struct gpiochip *chip)
{
	release_matching(-1, chip);
}

static bool send_edge(struct claim *claim, struct line *line, bool rising)
{
	uint64_t stamp_ns = timeline_stamp_ns(line->flags & GPIO_V2_LINE_FLAG_EVENT_CLOCK_REALTIME);
	union {
		struct gpio_v2_line_event v2;
		struct gpioevent_data v1;
	} event;

	memset(&event, 0, sizeof(event));
	if (claim->v1) {
		event.v1.timestamp = stamp_ns;
		event.v1.id = rising ? GPIOEVENT_EVENT_RISING_EDGE : GPIOEVENT_EVENT_FALLING_EDGE;
	} else {
		event.v2.timestamp_ns = stamp_ns;
		event.v2.id =
			rising ? GPIO_V2_LINE_EVENT_RISING_EDGE : GPIO_V2_LINE_EVENT_FALLING_EDGE;
		event.v2.offset = line - claim->chip->lines;
		event.v2.seqno = ++claim->edges;
		event.v2.line_seqno = ++line->edges;
	}
	return send(claim->fd, &event, claim->v1 ? sizeof(event.v1) : sizeof(event.v2),
		    MSG_DONTWAIT | MSG_NOSIGNAL) > 0;
}

bool claims_send_edges(void)
{
	bool sent = false;

	LIST_FOREACH (claim, claims) {
		for (size_t i = 0; i < claim->count; i++) {
			struct line *line = claim->lines[i];
			bool high = line_is_high(line), rising = high != is_active_low(line);
			uint64_t edge = rising ? GPIO_V2_LINE_FLAG_EDGE_RISING
					       : GPIO_V2_LINE_FLAG_EDGE_FALLING;

			if (high != line->was_high && (line->flags & edge))
				sent |= send_edge(claim, line, rising);
			line->was_high = high;
		}
	}
	return sent;
}

int64_t claims_longest_tick_us(int64_t limit_us)
{
	LIST_FOREACH (claim, claims) {
		for (size_t i = 0; i < claim->count; i++) {
			int64_t period_us = claim->lines[i]->chatter_us;

			if (period_us)
				limit_us = MIN(limit_us, period_us - timeline.now_us % period_us);
		}
	}
	return limit_us;
}
