#include "chips/dump.h"

#include "base/text.h"

int dump_table(const struct registers *registers, const char *chip,
	       const struct register_info *table, const struct dump_sink *sink)
{
	for (const struct register_info *info = table; info->name; info++) {
		char meaning[MEANING_SIZE] = "";
		struct dumped_register reg = { chip, info->address, 0, info->name, meaning };

		TRY(registers_read(registers, info->address, &reg.value));
		if (info->describe)
			info->describe(reg.value, meaning);
		else if (info->unit)
			TEXT_SET(meaning, "%u %s", reg.value, info->unit);
		TRY(sink->take(&reg, sink->context));
	}
	return 0;
}

void describe_bits(uint16_t value, const char *const names[static 16],
		   char meaning[static MEANING_SIZE])
{
	meaning[0] = '\0';
	for (unsigned bit = 0; bit < 16; bit++) {
		size_t used = strlen(meaning);

		if (value & BIT(bit) && names[bit])
			text_set(meaning + used, MEANING_SIZE - used, "%s%s", used ? ", " : "",
				 names[bit]);
	}
}

const char *register_name(const struct register_info *table, uint8_t address)
{
	while (table->name && table->address != address)
		table++;
	return table->name ?: "unnamed";
}
