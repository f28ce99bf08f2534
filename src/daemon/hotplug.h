/*
 * Follows udev: keeps the daemon's list of kernel supplies in step with sysfs, and notices a GPIO
 * chip that goes. With no such device, it costs a socket.
 */
#pragma once

struct daemon;

/* Publishes the supplies, and listens to udev. Logs its errors, of which none is fatal. */
void hotplug_start(struct daemon *daemon);
void hotplug_stop(struct daemon *daemon);

/* Adds, drops and reads them all, for when events may have been missed. */
void hotplug_scan(struct daemon *daemon);
