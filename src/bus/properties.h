/*
 * Properties that sd-bus reads straight from a struct, whose members have the properties' names and
 * D-Bus's own types: int for 'b', const char * for 's' and 'o'.
 */
#pragma once

#include <stdbool.h>
#include <systemd/sd-bus.h>

#define MAX_PROPERTIES 40

/* The struct is the first member of the object's userdata. */
#define PLAIN_PROPERTY(type, name, signature)                         \
	SD_BUS_PROPERTY(#name, signature, NULL, offsetof(type, name), \
			SD_BUS_VTABLE_PROPERTY_EMITS_CHANGE)

/* Starts zeroed. */
struct changes {
	const char *names[MAX_PROPERTIES + 1];
	unsigned count;
};

static inline void changes_add(struct changes *changes, const char *name)
{
	changes->names[changes->count++] = name;
}

/* Adds each plain property of the vtable that differs between two such structs. */
void changes_find(struct changes *changes, const sd_bus_vtable *vtable, const void *before,
		  const void *after);

/* One PropertiesChanged, if there is any change. */
void changes_emit(const struct changes *changes, sd_bus *bus, const char *path,
		  const char *interface);
