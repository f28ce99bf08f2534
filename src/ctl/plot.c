#include "ctl/plot.h"

#include <math.h>
#include <time.h>

#include "base/text.h"
#include "ctl/terminal.h"

#define ROWS 10
#define ROWS_PER_LABEL 2
#define EIGHTHS 8
#define MARGIN 7 /* a label, a space and the axis */
#define MIN_COLUMNS 10
#define MAX_COLUMNS 200
#define DAY_S (24 * 3600)

/* There are samples only of changes, so a longer silence is rest, or a machine that is off. */
#define LONGEST_HOLD_S (30 * 60)

struct column {
	double value;
	bool charging, held;
};

struct canvas {
	struct column columns[MAX_COLUMNS];
	int count;
	int64_t start_s, span_s;
	double bottom, step; /* the value at the foot of the axis, and between labels */
};

/* The mean of the samples in each column, or else the last sample before it. */
static void fill_columns(struct canvas *canvas, const struct plot *plot)
{
	const struct plot_point *last = plot->points, *next = last, *end = last + plot->count;

	for (int i = 0; i < canvas->count; i++) {
		int64_t from_s = canvas->start_s + canvas->span_s * i / canvas->count;
		int64_t to_s = canvas->start_s + canvas->span_s * (i + 1) / canvas->count;
		unsigned samples = 0;
		double sum = 0;

		for (; next < end && next->time_s <= to_s; samples++) {
			last = next++;
			sum += last->value;
		}
		canvas->columns[i] = (struct column){
			.value = samples ? sum / samples : last->value,
			.charging = last->charging,
			.held = from_s - last->time_s > LONGEST_HOLD_S,
		};
	}
}

/* Labels at the smallest round step that spans the values. */
static void fit_axis(struct canvas *canvas)
{
	double low = INFINITY, high = -INFINITY;

	for (int i = 0; i < canvas->count; i++) {
		low = fmin(low, canvas->columns[i].value);
		high = fmax(high, canvas->columns[i].value);
	}
	for (int rung = 0;; rung++) {
		static const double digits[] = { 1, 1.5, 2, 3, 5 };
		int exponent = rung / (int)ARRAY_SIZE(digits) - 2;

		canvas->step = digits[rung % ARRAY_SIZE(digits)] * pow(10, exponent);
		canvas->bottom = fmax(ceil(low / canvas->step) - 1, 0) * canvas->step;
		if (canvas->bottom + canvas->step * ROWS / ROWS_PER_LABEL >= high)
			return;
	}
}

static const char *glyph(const char *unicode, const char *ascii)
{
	return terminal_has_unicode() ? unicode : ascii;
}

static const char *cell(const struct canvas *canvas, const struct column *column, int row)
{
	static const char *const blocks[] = { "▁", "▂", "▃", "▄", "▅", "▆", "▇", "█" };
	double height = (column->value - canvas->bottom) / canvas->step * ROWS_PER_LABEL;
	long eighths = MIN(lround((height - row) * EIGHTHS), EIGHTHS);

	if (row == 0)
		eighths = MAX(eighths, 1);
	if (column->held)
		return eighths >= EIGHTHS / 2 || row == 0 ? glyph("░", ".") : " ";
	if (eighths <= 0)
		return " ";
	return glyph(blocks[eighths - 1], eighths >= EIGHTHS / 2 ? "#" : "_");
}

static void print_label(const struct canvas *canvas, int rows, const char *axis)
{
	printf("%*.4g %s", MARGIN - 2, canvas->bottom + canvas->step * rows / ROWS_PER_LABEL, axis);
}

static void print_row(const struct canvas *canvas, int row)
{
	bool green = false;

	if ((row + 1) % ROWS_PER_LABEL == 0)
		print_label(canvas, row + 1, glyph("┤", "|"));
	else
		printf("%*s%s", MARGIN - 1, "", glyph("│", "|"));

	for (int i = 0; i < canvas->count; i++) {
		if (canvas->columns[i].charging != green)
			set_style(green ? STYLE_PLAIN : STYLE_GREEN);
		green = canvas->columns[i].charging;
		fputs(cell(canvas, &canvas->columns[i], row), stdout);
	}
	set_style(STYLE_PLAIN);
	putchar('\n');
}

/* The last time ends where the plot does; each other one begins at its column. */
static void print_times(const struct canvas *canvas)
{
	const char *const sample = canvas->span_s > DAY_S ? "Mon 00:00" : "00:00";
	int length = strlen(sample), room = canvas->count - length;
	int gaps = MAX(room / (length + 8), 1), column = -MARGIN;

	for (int i = room > length ? 0 : gaps; i <= gaps; i++) {
		int at = room * i / gaps;
		time_t when = canvas->start_s +
			      canvas->span_s * (i == gaps ? canvas->count : at) / canvas->count;
		struct tm local;
		char stamp[32];

		strftime(stamp, sizeof(stamp), "%a %H:%M", localtime_r(&when, &local));
		column += printf("%*s%s", at - column, "", stamp + strlen(stamp) - length);
	}
	putchar('\n');
}

static void print_foot(const struct canvas *canvas)
{
	char legend[PARAGRAPH_SIZE] = "";
	bool charging = false, held = false;

	print_label(canvas, 0, glyph("└", "`"));
	for (int i = 0; i < canvas->count; i++) {
		const struct column *column = &canvas->columns[i];
		bool marked = column->charging && !column->held;

		fputs(marked ? "+" : glyph("─", "-"), stdout);
		charging |= marked;
		held |= column->held;
	}
	putchar('\n');
	print_times(canvas);

	if (charging)
		JOIN(legend, "", "+ charging");
	if (held)
		JOIN(legend, "   ", "%s no sample: at rest, asleep or off", glyph("░", "."));
	if (legend[0])
		print_paragraph(stdout, "       ", "%s", legend);
}

void plot_print(const struct plot *plot)
{
	struct canvas canvas = {
		.count = CLAMP((int)terminal_width() - MARGIN - 1, MIN_COLUMNS, MAX_COLUMNS),
		.start_s = plot->points[0].time_s,
		.span_s = MAX(plot->end_s, plot->points[plot->count - 1].time_s) -
			  plot->points[0].time_s,
		.step = plot->top * ROWS_PER_LABEL / ROWS,
	};

	fill_columns(&canvas, plot);
	if (plot->top == 0)
		fit_axis(&canvas);
	for (int row = ROWS - 1; row >= 0; row--)
		print_row(&canvas, row);
	print_foot(&canvas);
}
