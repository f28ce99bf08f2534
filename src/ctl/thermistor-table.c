#include "ctl/thermistor-table.h"

#include <math.h>
#include <sys/stat.h>

#include "base/text.h"
#include "config/number.h"
#include "config/text-file.h"
#include "config/words.h"
#include "ctl/argument.h"
#include "ctl/command.h"

#define MAX_CELLS 32
#define TYPICAL_B 3400
#define SEPARATORS " \t;|\""

/* A line's numbers, each with its unit. */
struct cells {
	char text[MAX_CELLS][EXCERPT_SIZE];
	unsigned count;
};

static bool starts_number(const char *word)
{
	const char *digits = after_dash(word) ?: word + (word[0] == '+');

	return is_digit(digits[0]) || (digits[0] == '.' && is_digit(digits[1]));
}

/* Returns whether the line is pairs of numbers. A word that is no number is the last one's unit. */
static bool split(const char *line, bool at_every_comma, struct cells *cells)
{
	AUTO_FREE char *copy = allocated(strdup(line));
	struct number number;

	for (char *at = copy; (at = strchr(at, ',')); at++)
		if (at_every_comma || at == copy || !is_digit(at[-1]) || !is_digit(at[1]))
			*at = ' ';

	cells->count = 0;
	for (char *rest = copy, *word; (word = strtok_r(rest, SEPARATORS, &rest));) {
		if (starts_number(word) && cells->count < MAX_CELLS && number_scan(word, &number)) {
			cells->text[cells->count++][0] = '\0';
		} else if (starts_number(word) || cells->count == 0) {
			return false;
		}

		char *cell = cells->text[cells->count - 1];
		snprintf(cell + strlen(cell), EXCERPT_SIZE - strlen(cell), "%s", word);
	}
	return cells->count % 2 == 0;
}

static bool is_ohms(const char *unit)
{
	static const char *const spellings[] = { "ohm", "ohms", "r", "\u03A9", "\u2126" };

	FOREACH (spelling, spellings)
		if (word_equal(unit, *spelling))
			return true;
	return false;
}

/* "27,280" and a bare "27.28" have readings a thousand apart; only one suits a thermistor. */
static int read_resistance(const struct ini_entry *entry, struct thermistor_row *row)
{
	double typical = log(NOMINAL_OHM) + TYPICAL_B * (1 / row_kelvin(row) - 1 / NOMINAL_K);
	struct number number;
	const char *unit = number_scan(entry->value, &number);

	if (!unit)
		return ini_reject(entry, "is not a number with a unit; write, say, 10k");

	const char *after_kilo = after_word(unit, "k");
	const char *base = after_kilo ?: unit;
	int least_scale = after_kilo ? 1000 : 1, most_scale = after_kilo || !*unit ? 1000 : 1;

	if (*base && !is_ohms(base))
		return ini_reject(entry, "has the wrong unit; use Ohm or kOhm");
	if (number.readings[0] <= 0)
		return ini_reject(entry, "is not above zero");

	row->ohm = 0;
	for (unsigned i = 0; i < number.count; i++)
		for (int scale = least_scale; scale <= most_scale; scale *= 1000) {
			double ohm = (double)number.readings[i] * scale / NUMBER_ONE;

			if (row->ohm == 0 ||
			    fabs(log(ohm) - typical) < fabs(log(row->ohm) - typical))
				row->ohm = ohm;
		}
	return 0;
}

static void read_line(char *text, unsigned line, struct thermistor_table *table,
		      struct diagnostics *diagnostics)
{
	struct cells cells;

	text[strcspn(text, "#")] = '\0';
	if (!split(text, false, &cells) && !split(text, true, &cells)) {
		bool is_heading =
			table->count == 0 && !starts_number(text + strspn(text, SEPARATORS));

		if (!is_heading)
			diagnose(diagnostics, line,
				 "this is not a temperature and a resistance; write, say, 25 10k");
		return;
	}

	for (unsigned i = 0; i < cells.count; i += 2) {
		struct thermistor_row row = { .line = line };
		struct ini_entry left = { diagnostics, line, .key = "temperature", cells.text[i] };
		struct ini_entry right = { diagnostics, line, .key = "resistance",
					   cells.text[i + 1] };

		if (entry_temperature(&left, &row.temperature_dc) < 0 ||
		    read_resistance(&right, &row) < 0)
			continue;
		if (table->count < MAX_THERMISTOR_ROWS)
			table->rows[table->count++] = row;
		else if (diagnostics->count == 0)
			diagnose(diagnostics, line, "there are over %d rows; leave some out",
				 MAX_THERMISTOR_ROWS);
	}
}

static int by_temperature(const void *a, const void *b)
{
	const struct thermistor_row *one = a, *other = b;

	return one->temperature_dc - other->temperature_dc ?: (int)(one->line - other->line);
}

/* By the two rows nearest to 25 °C, between which ln R is all but linear in 1/T. */
static double nominal_ohm(const struct thermistor_table *table)
{
	const struct thermistor_row *warm = table->rows + 1;

	while (warm < table->rows + table->count - 1 && row_kelvin(warm) < NOMINAL_K)
		warm++;

	double b =
		log(warm[-1].ohm / warm->ohm) / (1 / row_kelvin(warm - 1) - 1 / row_kelvin(warm));
	return warm->ohm * exp(b * (1 / NOMINAL_K - 1 / row_kelvin(warm)));
}

static void check(struct thermistor_table *table, struct diagnostics *diagnostics)
{
	if (table->count < 2) {
		diagnose(diagnostics, 0,
			 "the table needs two rows or more, each a temperature and a "
			 "resistance, such as 25 10k");
		return;
	}

	qsort(table->rows, table->count, sizeof(table->rows[0]), by_temperature);
	for (const struct thermistor_row *row = table->rows + 1; row < table->rows + table->count;
	     row++)
		if (row->temperature_dc == row[-1].temperature_dc || row->ohm >= row[-1].ohm) {
			diagnose(diagnostics, row->line,
				 "%g Ohm at %g °C does not follow from %g Ohm at %g °C (line %u); "
				 "the resistance must fall as the temperature rises, with one for "
				 "each",
				 row->ohm, row->temperature_dc / 10.0, row[-1].ohm,
				 row[-1].temperature_dc / 10.0, row[-1].line);
			return;
		}

	if (fabs(nominal_ohm(table) / NOMINAL_OHM - 1) > 0.15)
		diagnose(diagnostics, 0,
			 "this thermistor has %.3g kOhm at 25 °C; the chips support only 10 kOhm "
			 "ones",
			 nominal_ohm(table) / 1000);
}

/* The configuration's reader copes with any encoding, but will not wait for a pipe. */
static char *read_text(const char *path, struct diagnostics *diagnostics)
{
	struct stat status;

	if (path &&
	    (stat(path, &status) < 0 || !S_ISFIFO(status.st_mode) || !freopen(path, "re", stdin)))
		return text_file_read(path, diagnostics);

	AUTO_FREE char *text = allocated(calloc(1, MAX_FILE_SIZE + 1));
	AUTO_FCLOSE FILE *copy = tmpfile();
	size_t size = fread(text, 1, MAX_FILE_SIZE + 1, stdin);
	char name[32];

	if (!copy || fwrite(text, 1, size, copy) != size || fflush(copy) != 0) {
		diagnose(diagnostics, 0, "cannot keep a copy (%m); give the table as a file");
		return NULL;
	}
	TEXT_SET(name, "/proc/self/fd/%d", fileno(copy));
	return text_file_read(name, diagnostics);
}

int thermistor_table_read(const char *path, struct thermistor_table *table)
{
	AUTO(diagnostics_clear)
	struct diagnostics diagnostics = { .file = path ?: "standard input" };
	AUTO_FREE char *text = read_text(path, &diagnostics);
	unsigned line = 0;

	table->count = 0;
	for (char *rest = text; rest;)
		read_line(strsep(&rest, "\n"), ++line, table, &diagnostics);
	if (diagnostics.count == 0)
		check(table, &diagnostics);
	return print_diagnostics(&diagnostics) ? BAD_INPUT : 0;
}
