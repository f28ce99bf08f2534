/* GetHistory and GetStatistics. The userdata is a struct upower_device. */
#pragma once

#include <systemd/sd-bus.h>

int upower_on_get_history(sd_bus_message *call, void *userdata, sd_bus_error *error);
int upower_on_get_statistics(sd_bus_message *call, void *userdata, sd_bus_error *error);
