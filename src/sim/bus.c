#include "sim/bus.h"

#include <errno.h>
#include <inttypes.h>

#include "base/text.h"
#include "sim/transfer.h"
#include "sim/tree.h"

#define NODE_PATH "/dev/i2c-%" PRIu64
#define NAME_PATH "/sys/class/i2c-dev/i2c-%" PRIu64 "/name"

enum {
	KIND_I2C,
	KIND_SMBUS
};

static const char *const kind_names[] = { "i2c", "smbus", NULL };

static const struct setting settings[] = {
	NODE_SETTINGS,
	{ FIELD("name", SETTING_TEXT, struct bus, name) },
	{ FIELD("kind", SETTING_WORD, struct bus, kind), .words = kind_names },
	{ FIELD("i2c-block", SETTING_BOOL, struct bus, i2c_block) },
	{ FIELD("pec", SETTING_BOOL, struct bus, pec) },
	{ FIELD("nack", SETTING_ERRNO, struct bus, nack) },
	{ FIELD("data-nack", SETTING_ERRNO, struct bus, data_nack) },
	{ FIELD("bound", SETTING_COUNT, struct bus, bound), .max = 0x7f },
	{ 0 },
};

uint32_t bus_functions(const struct bus *bus)
{
	if (bus->kind == KIND_I2C)
		return I2C_FUNC_I2C | I2C_FUNC_SMBUS_EMUL;
	return I2C_FUNC_SMBUS_QUICK | I2C_FUNC_SMBUS_BYTE | I2C_FUNC_SMBUS_BYTE_DATA |
	       I2C_FUNC_SMBUS_WORD_DATA | I2C_FUNC_SMBUS_WRITE_BLOCK_DATA |
	       (bus->i2c_block ? I2C_FUNC_SMBUS_I2C_BLOCK : 0) |
	       (bus->pec ? I2C_FUNC_SMBUS_PEC : 0);
}

int bus_transfer(const struct bus *bus, struct i2c_msg *messages, size_t count,
		 uint32_t *ret_delay_us)
{
	bool single = count == 1 && !(messages[0].flags & ~I2C_M_RD);
	bool write_then_read = count == 2 && messages[0].flags == 0 &&
			       messages[1].flags == I2C_M_RD &&
			       messages[0].addr == messages[1].addr;

	if (bus->kind != KIND_I2C || !(single || write_then_read))
		return -EOPNOTSUPP;
	return transfer_on_bus(bus, messages, count, ret_delay_us);
}

static int show(struct node *node)
{
	TRY(tree_write(((struct bus *)node)->name, NAME_PATH, node->shown_number));
	return tree_write(NULL, NODE_PATH, node->shown_number);
}

static void hide(struct node *node)
{
	tree_remove(NODE_PATH, node->shown_number);
	tree_remove(NAME_PATH, node->shown_number);
}

static int update(void *data)
{
	return node_update(&bus_kind, data, show, hide);
}

static int create(void *data, UNUSED const char *type)
{
	struct bus *bus = data;

	TEXT_SET(bus->name, "gaugerd-sim %s", object_name(bus));
	bus->i2c_block = bus->pec = true;
	bus->nack = EREMOTEIO;
	return node_create(&bus->node);
}

struct kind bus_kind = {
	.name = "bus",
	.size = sizeof(struct bus),
	.settings = settings,
	.create = create,
	.start = update,
	.changed = update,
};
