#include "bus/properties.h"

#include "base/log.h"
#include "base/text.h"
#include "bus/connection.h"

static bool differs(char type, const void *before, const void *after)
{
	if (type == 's' || type == 'o')
		return !text_equal(*(const char *const *)before, *(const char *const *)after);

	size_t size = type == 'q' ? 2 : strchr("biu", type) ? 4 : 8;

	return memcmp(before, after, size) != 0;
}

void changes_find(struct changes *changes, const sd_bus_vtable *vtable, const void *before,
		  const void *after)
{
	for (const sd_bus_vtable *entry = vtable; entry->type != _SD_BUS_VTABLE_END; entry++) {
		size_t offset = entry->x.property.offset;

		if (entry->type == _SD_BUS_VTABLE_PROPERTY && !entry->x.property.get &&
		    differs(entry->x.property.signature[0], (const char *)before + offset,
			    (const char *)after + offset))
			changes_add(changes, entry->x.property.member);
	}
}

void changes_emit(const struct changes *changes, sd_bus *bus, const char *path,
		  const char *interface)
{
	if (changes->count == 0 || connection_is_jammed(bus))
		return;

	int r = sd_bus_emit_properties_changed_strv(bus, path, interface, (char **)changes->names);
	if (r < 0)
		log_debug("cannot signal a change of %s: %s", path, strerror(-r));
}
