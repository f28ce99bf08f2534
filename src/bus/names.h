/* The names that clients know. */
#pragma once

#include "config/settings.h"

#define UPOWER_NAME "org.freedesktop.UPower"
#define UPOWER_PATH "/org/freedesktop/UPower"
#define UPOWER_DEVICE_INTERFACE UPOWER_NAME ".Device"
#define UPOWER_DEVICES_PATH UPOWER_PATH "/devices/"
#define UPOWER_DISPLAY_PATH UPOWER_DEVICES_PATH "DisplayDevice"
#define UPOWER_GENERAL_ERROR UPOWER_NAME ".GeneralError"

#define GAUGER_NAME "org.gaugerd.Gauger1"
#define GAUGER_PATH "/org/gaugerd/Gauger1"
#define GAUGER_BATTERY_INTERFACE GAUGER_NAME ".Battery"
#define GAUGER_BATTERIES_PATH GAUGER_PATH "/battery/"
#define GAUGER_ERROR_CONFIG GAUGER_NAME ".Error.Config"
#define GAUGER_ERROR_FAILED GAUGER_NAME ".Error.Failed"
#define GAUGER_ERROR_NOT_RUNNING GAUGER_NAME ".Error.NotRunning"
#define GAUGER_ERROR_NOT_SUPPORTED GAUGER_NAME ".Error.NotSupported"

#define SYSTEMD_NAME "org.freedesktop.systemd1"
#define SYSTEMD_PATH "/org/freedesktop/systemd1"
#define UNIT_PATH SYSTEMD_PATH "/unit/gaugerd_2eservice"

#define OBJECT_PATH_SIZE (LABEL_SIZE + 64)

/* Appends a name to the prefix, with UPower's substitutes for what a path cannot hold. */
void object_path(char path[static OBJECT_PATH_SIZE], const char *prefix, const char *name);

/* logind's method, which is also GetCriticalAction's answer. */
const char *action_bus_name(enum critical_action action);
