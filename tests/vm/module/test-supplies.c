/* For tests only: a charger that follows the parameter "online", and a mouse with a battery. */
#include <linux/input.h>
#include <linux/module.h>
#include <linux/power_supply.h>

static struct device *parent;
static struct power_supply *charger;
static bool online;

static int get_property(struct power_supply *supply, enum power_supply_property property,
			union power_supply_propval *value)
{
	switch (property) {
	case POWER_SUPPLY_PROP_ONLINE:
		value->intval = online;
		return 0;
	case POWER_SUPPLY_PROP_SCOPE:
		value->intval = POWER_SUPPLY_SCOPE_DEVICE;
		return 0;
	case POWER_SUPPLY_PROP_STATUS:
		value->intval = POWER_SUPPLY_STATUS_DISCHARGING;
		return 0;
	case POWER_SUPPLY_PROP_CAPACITY:
		value->intval = 42;
		return 0;
	default:
		return -EINVAL;
	}
}

static const enum power_supply_property charger_properties[] = { POWER_SUPPLY_PROP_ONLINE };
static const struct power_supply_desc charger_description = {
	.name = "test-charger",
	.type = POWER_SUPPLY_TYPE_MAINS,
	.properties = charger_properties,
	.num_properties = ARRAY_SIZE(charger_properties),
	.get_property = get_property,
};

static const enum power_supply_property battery_properties[] = {
	POWER_SUPPLY_PROP_SCOPE,
	POWER_SUPPLY_PROP_STATUS,
	POWER_SUPPLY_PROP_CAPACITY,
};
static const struct power_supply_desc battery_description = {
	.name = "test-mouse",
	.type = POWER_SUPPLY_TYPE_BATTERY,
	.properties = battery_properties,
	.num_properties = ARRAY_SIZE(battery_properties),
	.get_property = get_property,
};

static int set_online(const char *text, const struct kernel_param *parameter)
{
	int r = param_set_bool(text, parameter);

	if (r == 0 && charger)
		power_supply_changed(charger);
	return r;
}

static const struct kernel_param_ops online_operations = { .set = set_online };
module_param_cb(online, &online_operations, &online, 0200);

static int add_devices(void)
{
	struct input_dev *mouse = devm_input_allocate_device(parent);
	struct power_supply *supply =
		devm_power_supply_register(parent, &battery_description, NULL);

	if (IS_ERR(supply))
		return PTR_ERR(supply);
	supply = devm_power_supply_register(parent, &charger_description, NULL);
	if (IS_ERR(supply))
		return PTR_ERR(supply);
	charger = supply;

	if (!mouse)
		return -ENOMEM;
	mouse->name = "Test mouse";
	input_set_capability(mouse, EV_KEY, BTN_LEFT);
	input_set_capability(mouse, EV_REL, REL_X);
	input_set_capability(mouse, EV_REL, REL_Y);
	return input_register_device(mouse);
}

static void remove_supplies(void)
{
	devres_release_group(parent, &parent);
	root_device_unregister(parent);
}

static int add_supplies(void)
{
	int r;

	parent = root_device_register("test-supplies");
	if (IS_ERR(parent))
		return PTR_ERR(parent);

	r = devres_open_group(parent, &parent, GFP_KERNEL) ? add_devices() : -ENOMEM;
	if (r < 0)
		remove_supplies();
	return r;
}

module_init(add_supplies);
module_exit(remove_supplies);

MODULE_DESCRIPTION("Power supplies for gaugerd's tests");
MODULE_LICENSE("GPL"); /* a requirement of the kernel, as in gauge-bridge.c */
