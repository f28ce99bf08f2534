#include "sim/object.h"

#include <ctype.h>
#include <errno.h>
#include <stdlib.h>

#include "base/text.h"

const char *object_name(const void *data)
{
	return data ? object_of(data)->name : "none";
}

uint64_t object_number(const void *data)
{
	const char *name = object_name(data), *digits = name + strlen(name);

	while (digits > name && isdigit((unsigned char)digits[-1]))
		digits--;
	return strtoull(digits, NULL, 10);
}

void *object_find(const struct kind *kind, const char *name)
{
	LIST_FOREACH (object, kind->objects)
		if (text_equal(object->name, name))
			return object->data;
	refuse("there is no %s called '%s'", kind->name, name);
	return NULL;
}

int object_refer(const struct kind *kind, const char *name, void *ret)
{
	void *data = object_find(kind, name);

	if (!data && !text_equal(name, "none"))
		return -EINVAL;
	memcpy(ret, &data, sizeof(data));
	return 0;
}

static void list_parts(const struct kind *kind, void *data, struct part parts[PARTS_MAX])
{
	memset(parts, 0, PARTS_MAX * sizeof(*parts));
	parts[0] = (struct part){ kind->settings, data };
	if (kind->parts)
		kind->parts(data, parts);
}

static const struct setting *find_setting(const struct kind *kind, void *data, const char *key,
					  void **ret_base)
{
	struct part parts[PARTS_MAX];

	list_parts(kind, data, parts);
	refuse("this %s has no '%s'; it has:", kind->name, key);
	FOREACH (part, parts) {
		const struct setting *setting = setting_find(part->table, key);

		*ret_base = part->base;
		if (setting)
			return setting;
		for (setting = part->table; setting && setting->name; setting++)
			refuse_offer(setting->name);
	}
	return NULL;
}

static int assign(const struct kind *kind, void *data, char **assignments)
{
	for (; assignments && *assignments; assignments++) {
		char *key = *assignments, *value = strchr(key, '=');
		const struct setting *setting;
		void *base;

		if (!value)
			return refuse("'%s' is not of the form KEY=VALUE", key);
		*value++ = '\0';
		setting = find_setting(kind, data, key, &base);
		if (!setting)
			return -EINVAL;
		if (setting_set(setting, base, value) < 0)
			return refuse("%s: %s", key, refusal());
	}
	return 0;
}

int object_set(const struct kind *kind, void *data, char **assignments)
{
	int result = assign(kind, data, assignments);

	/* Also after a failure, since the assignments before it stand. */
	if (kind->changed)
		TRY(kind->changed(data));
	return result;
}

static void print_part(const struct part *part, FILE *out)
{
	for (const struct setting *setting = part->table; setting && setting->name; setting++) {
		if (setting->type == SETTING_HOOK && !setting->get)
			continue;
		fprintf(out, "%s=", setting->name);
		setting_print(setting, part->base, out);
		fputc('\n', out);
	}
}

int object_get(const struct kind *kind, void *data, char **keys, FILE *out)
{
	struct part parts[PARTS_MAX];

	list_parts(kind, data, parts);
	for (size_t i = 0; !*keys && i < PARTS_MAX; i++)
		print_part(&parts[i], out);

	for (; *keys; keys++) {
		void *base;
		const struct setting *setting = find_setting(kind, data, *keys, &base);

		if (!setting)
			return -EINVAL;
		if (setting_print(setting, base, out) < 0)
			return refuse("%s: %s", *keys, refusal());
		fputc('\n', out);
	}
	return 0;
}

static void object_free(struct object *object)
{
	if (object->kind->destroy)
		object->kind->destroy(object->data);
	free(object);
}

void *object_add(struct kind *kind, const char *type, const char *name, char **assignments)
{
	struct object *object = calloc(1, sizeof(*object) + kind->size);

	if (!object) {
		refuse("out of memory");
		return NULL;
	}
	object->kind = kind;
	TEXT_SET(object->name, "%s", name);
	if ((kind->create && kind->create(object->data, type) < 0) ||
	    assign(kind, object->data, assignments) < 0 ||
	    (kind->start && kind->start(object->data) < 0)) {
		object_free(object);
		return NULL;
	}
	LIST_APPEND(kind->objects, object);
	return object->data;
}

void objects_free(struct kind *kind)
{
	while (kind->objects) {
		struct object *object = kind->objects;

		kind->objects = object->next;
		object_free(object);
	}
}
