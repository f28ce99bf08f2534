/* Keeps the daemon's list of kernel supplies in step with sysfs. With none, it costs a socket. */
#pragma once

struct daemon;

/* Publishes those that are there, and listens to udev. Logs its errors, of which none is fatal. */
void hotplug_start(struct daemon *daemon);
void hotplug_stop(struct daemon *daemon);

/* Adds, drops and reads them all, for when events may have been missed. */
void hotplug_scan(struct daemon *daemon);
