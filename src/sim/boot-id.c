#include "sim/boot-id.h"

#include <ctype.h>
#include <string.h>

#include "sim/random.h"
#include "sim/setting.h"
#include "sim/tree.h"
#include "sim/wire.h"

/* A random UUID has a fixed version digit, and two fixed bits in the digit marked y. */
static const char pattern[] = "xxxxxxxx-xxxx-4xxx-yxxx-xxxxxxxxxxxx";
static const char digits[] = "0123456789abcdef";

static char boot_id[sizeof(pattern)] = "6a09e667-f3bc-4908-b2fb-1366ea957d3e";

int boot_id_open(void)
{
	return tree_write(boot_id, WIRE_BOOT_ID);
}

int boot_id_renew(void)
{
	uint64_t state = 0;

	for (size_t i = 0; boot_id[i]; i++)
		state = state * 131 + boot_id[i];
	for (size_t i = 0; pattern[i]; i++) {
		unsigned digit = (unsigned)(16 * random_unit(&state));

		if (pattern[i] == 'x')
			boot_id[i] = digits[digit];
		else if (pattern[i] == 'y')
			boot_id[i] = digits[8 + digit % 4];
		else
			boot_id[i] = pattern[i];
	}
	return boot_id_open();
}

static bool is_uuid(const char *text)
{
	if (strlen(text) != strlen(pattern))
		return false;
	for (size_t i = 0; pattern[i]; i++)
		if (pattern[i] == '-' ? text[i] != '-' : !isxdigit((unsigned char)text[i]))
			return false;
	return true;
}

int boot_id_set(UNUSED void *object, const char *text)
{
	if (!is_uuid(text))
		return refuse("'%s' is not a UUID, such as %s", text, boot_id);
	if (!text[strspn(text, "0-")])
		return refuse("libsystemd takes a UUID of zeros for none; use any other");
	for (size_t i = 0; text[i]; i++)
		boot_id[i] = (char)tolower((unsigned char)text[i]);
	return boot_id_open();
}

void boot_id_get(UNUSED const void *object, FILE *out)
{
	fputs(boot_id, out);
}
