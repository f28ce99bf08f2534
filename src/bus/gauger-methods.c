#include "bus/gauger-methods.h"

#include <unistd.h>

#include "base/clock.h"
#include "base/text.h"
#include "bus/gauger-battery.h"

static int check_free(const struct gauger_battery *object, sd_bus_error *error)
{
	if (!object->call)
		return 0;
	return sd_bus_error_setf(error, GAUGER_ERROR_FAILED, "%s is still under way; try again",
				 sd_bus_message_get_member(object->call));
}

static int request(struct gauger_battery *object, enum operation operation, sd_bus_message *call,
		   sd_bus_error *error)
{
	TRY(check_free(object, error));
	object->call = sd_bus_message_ref(call);

	int r = object->hooks->request(object, operation, error);
	if (r < 0)
		object->call = sd_bus_message_unref(object->call);
	return r < 0 ? r : 1;
}

int gauger_on_recalibrate(sd_bus_message *call, void *userdata, sd_bus_error *error)
{
	static const char *const sources[] = {
		[RECALIBRATE_NOW] = "now",
		[RECALIBRATE_POWER_ON] = "power-on",
		[RECALIBRATE_SAMPLE_1] = "sample-1",
		"sample-2",
		"sample-3",
		"sample-4",
	};
	struct gauger_battery *object = userdata;
	const char *wanted = sources[RECALIBRATE_NOW];

	TRY(check_free(object, error));
	if (sd_bus_message_has_signature(call, "s"))
		TRY(sd_bus_message_read(call, "s", &wanted));

	FOREACH (source, sources) {
		if (text_equal(*source, wanted)) {
			object->chip->recalibration = source - sources;
			return request(object, OPERATION_RECALIBRATE, call, error);
		}
	}
	return sd_bus_error_set_const(error, SD_BUS_ERROR_INVALID_ARGS,
				      "the source is now, power-on, or sample-1 to sample-4");
}

int gauger_on_save(sd_bus_message *call, void *userdata, sd_bus_error *error)
{
	return request(userdata, OPERATION_SAVE, call, error);
}

int gauger_on_forget(sd_bus_message *call, void *userdata, sd_bus_error *error)
{
	return request(userdata, OPERATION_FORGET, call, error);
}

static int change_lessons(struct gauger_battery *object, enum lesson_request request,
			  sd_bus_message *call, sd_bus_error *error)
{
	TRY(object->hooks->change_lessons(object, request, error));
	return sd_bus_reply_method_return(call, NULL);
}

int gauger_on_forget_learned(sd_bus_message *call, void *userdata, sd_bus_error *error)
{
	return change_lessons(userdata, LESSONS_FORGET, call, error);
}

int gauger_on_calibrate(sd_bus_message *call, void *userdata, sd_bus_error *error)
{
	return change_lessons(userdata, LESSONS_CALIBRATE, call, error);
}

int gauger_on_cancel_calibration(sd_bus_message *call, void *userdata, sd_bus_error *error)
{
	return change_lessons(userdata, LESSONS_CANCEL_CALIBRATION, call, error);
}

static int append_register(const struct dumped_register *reg, void *reply)
{
	return sd_bus_message_append(reply, "(syqss)", reg->chip, reg->address, reg->value,
				     reg->name, reg->meaning);
}

/* Returns 0 if the chip failed. */
static int reply_with_registers(sd_bus_message *call, struct chip *chip)
{
	AUTO(sd_bus_message_unrefp) sd_bus_message *reply = NULL;

	TRY(sd_bus_message_new_method_return(call, &reply));
	TRY(sd_bus_message_open_container(reply, 'a', "(syqss)"));
	if (chip_dump(chip, &(struct dump_sink){ append_register, reply }) < 0)
		return 0;
	TRY(sd_bus_message_close_container(reply));
	TRY(sd_bus_send(NULL, reply, NULL));
	return 1;
}

int gauger_on_read_registers(sd_bus_message *call, void *userdata, sd_bus_error *error)
{
	struct gauger_battery *object = userdata;

	TRY(object->hooks->check_readable(object, error));

	int r = reply_with_registers(call, object->chip);
	if (r == 0) { /* a chip that could not be started may be asleep, and is waking now */
		usleep(chip_retry_delay(1) * MILLISECOND);
		r = reply_with_registers(call, object->chip);
	}
	return r ?: sd_bus_error_set(error, GAUGER_ERROR_FAILED, object->chip->problem);
}
