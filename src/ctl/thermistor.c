/* The B constant with the least worst error, as onsemi's application note AND9985 chooses it. */
#include <math.h>

#include "base/text.h"
#include "config/keys.h"
#include "ctl/argument.h"
#include "ctl/command.h"
#include "ctl/terminal.h"
#include "ctl/thermistor-table.h"

#define MOST_ROWS_SHOWN 20

static const char *from, *to;

/* What the chip would read, less the truth. */
static double error_k(const struct thermistor_row *row, int b)
{
	return 1 / (1 / NOMINAL_K + log(row->ohm / NOMINAL_OHM) / b) - row_kelvin(row);
}

static double worst_error_k(const struct thermistor_row *rows, size_t count, int b)
{
	double worst = 0;

	for (size_t i = 0; i < count; i++)
		worst = fmax(worst, fabs(error_k(&rows[i], b)));
	return worst;
}

static int best_b(const struct thermistor_row *rows, size_t count)
{
	const struct quantity *range =
		&schema_find(&schemas[SECTION_BATTERY], "thermistor_b")->range;
	double least = INFINITY;
	int best = range->min;

	for (int b = range->min; b <= range->max; b++) {
		double error = worst_error_k(rows, count, b);

		if (error < least) {
			least = error;
			best = b;
		}
	}
	return best;
}

/* It can be pasted into a battery's section as it is. */
static void print_fit(const struct thermistor_row *rows, size_t count)
{
	size_t stride = (count + MOST_ROWS_SHOWN - 1) / MOST_ROWS_SHOWN;
	int b = best_b(rows, count);

	puts("#  deg C       kOhm   error");
	for (size_t i = 0; i < count; i += stride)
		printf("# %6g %10.4g %+7.2f\n", rows[i].temperature_dc / 10.0, rows[i].ohm / 1000,
		       error_k(&rows[i], b));
	print_paragraph(stdout, "# ", "From %g to %g °C, the chip will be off by at most %.2f °C.",
			rows[0].temperature_dc / 10.0, rows[count - 1].temperature_dc / 10.0,
			worst_error_k(rows, count, b));
	printf("temperature = thermistor\nthermistor_b = %d K\n", b);
}

static int run(char **operands)
{
	static struct thermistor_table table;
	const char *path = operands[0] && !text_equal(operands[0], "-") ? operands[0] : NULL;
	int32_t coldest_dc = INT32_MIN, hottest_dc = INT32_MAX;
	size_t first = 0, count = 0;

	if (from)
		TRY(argument_temperature("--from", from, &coldest_dc));
	if (to)
		TRY(argument_temperature("--to", to, &hottest_dc));
	if (coldest_dc >= hottest_dc)
		return fail(BAD_USAGE, "--from must be colder than --to");
	if (!path && isatty(STDIN_FILENO))
		print_paragraph(stderr, "",
				"Type or paste rows such as '25 10k', then press Ctrl-D.");
	TRY(thermistor_table_read(path, &table));

	for (size_t i = 0; i < table.count && table.rows[i].temperature_dc <= hottest_dc; i++) {
		if (table.rows[i].temperature_dc < coldest_dc)
			first++;
		else
			count++;
	}
	if (count < 2)
		return fail(BAD_INPUT,
			    "the table runs from %g to %g °C, with fewer than two rows in the "
			    "range; widen the range",
			    table.rows[0].temperature_dc / 10.0,
			    table.rows[table.count - 1].temperature_dc / 10.0);

	print_fit(table.rows + first, count);
	return 0;
}

const struct command thermistor_command = {
	.name = "thermistor",
	.operands = "[FILE]",
	.max_operands = 1,
	.summary = "find thermistor_b from a table of resistances",
	.description = "Finds the B constant with which an LC709203F or LC709204F reads a 10 kΩ "
		       "thermistor best. FILE, or standard input, holds the table from the thermistor's "
		       "datasheet: a temperature and a resistance on each line, such as '25 10k'.",
	.options = {
		{ "from", "DEGREES", "the coldest that matters (the table's first row)", &from },
		{ "to", "DEGREES", "the hottest that matters (its last row)", &to },
	},
	.run = run,
};
