/* The methods of org.gaugerd.Gauger1.Battery. The userdata is a struct gauger_battery. */
#pragma once

#include <systemd/sd-bus.h>

int gauger_on_recalibrate(sd_bus_message *call, void *userdata, sd_bus_error *error);
int gauger_on_save(sd_bus_message *call, void *userdata, sd_bus_error *error);
int gauger_on_forget(sd_bus_message *call, void *userdata, sd_bus_error *error);
int gauger_on_forget_learned(sd_bus_message *call, void *userdata, sd_bus_error *error);
int gauger_on_calibrate(sd_bus_message *call, void *userdata, sd_bus_error *error);
int gauger_on_cancel_calibration(sd_bus_message *call, void *userdata, sd_bus_error *error);
int gauger_on_read_registers(sd_bus_message *call, void *userdata, sd_bus_error *error);
