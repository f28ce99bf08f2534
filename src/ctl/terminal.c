#include "ctl/terminal.h"

#include <errno.h>
#include <langinfo.h>
#include <limits.h>
#include <locale.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <unistd.h>
#include <wchar.h>

#include "base/text.h"
#include "config/words.h"
#include "ctl/command.h"

#define DEFAULT_WIDTH 80
#define WIDEST_PROSE 100
#define NARROWEST_TEXT 20 /* beside a lead; with less room, the text goes below it */
#define LONGEST_UNIT 4
#define BELOW_LEAD "    "

static bool unicode, colour;

void terminal_init(void)
{
	const char *no_colour = getenv("NO_COLOR") ?: "";

	setlocale(LC_CTYPE, "");
	unicode = text_equal(nl_langinfo(CODESET), "UTF-8");
	colour = isatty(STDOUT_FILENO) && !no_colour[0] &&
		 !text_equal(getenv("TERM") ?: "dumb", "dumb");
}

bool terminal_has_unicode(void)
{
	return unicode;
}

static unsigned width_of(FILE *out)
{
	struct winsize size;
	int columns = text_to_index(getenv("COLUMNS") ?: "");

	if (ioctl(fileno(out), TIOCGWINSZ, &size) == 0 && size.ws_col > 0)
		return size.ws_col;
	return columns > 0 ? columns : DEFAULT_WIDTH;
}

unsigned terminal_width(void)
{
	return width_of(stdout);
}

void set_style(enum style style)
{
	if (colour)
		printf("\033[%dm", style);
}

static const char *in_ascii(const char *character)
{
	static const char *const spellings[][2] = {
		{ "°", "" },  { "µ", "u" }, { "Ω", "Ohm" }, { "²", "2" },
		{ "×", "x" }, { "−", "-" }, { "–", "-" },
	};

	FOREACH (spelling, spellings)
		if (text_after(character, (*spelling)[0]))
			return (*spelling)[1];
	return "?";
}

/* Returns the columns that valid UTF-8 takes, and prints it unless `out` is NULL. */
static unsigned put(FILE *out, const char *text, size_t length)
{
	unsigned columns = 0;

	for (const char *at = text; at < text + length;) {
		size_t size = text_character_size(at) ?: 1;
		wchar_t wide;
		int width = size == 1				     ? 1
			    : unicode && mbtowc(&wide, at, size) > 0 ? wcwidth(wide)
								     : -1;
		const char *shown = width < 0 ? in_ascii(at) : at;

		columns += width < 0 ? strlen(shown) : (unsigned)width;
		if (out)
			fwrite(shown, 1, width < 0 ? strlen(shown) : size, out);
		at += size;
	}
	return columns;
}

void print_styled(enum style style, const char *format, ...)
{
	char text[PARAGRAPH_SIZE];
	va_list arguments;

	va_start(arguments, format);
	text_setv(text, sizeof(text), format, arguments);
	va_end(arguments);

	if (style != STYLE_PLAIN)
		set_style(style);
	put(stdout, text, strlen(text));
	if (style != STYLE_PLAIN)
		set_style(STYLE_PLAIN);
}

/* Up to the next place for a line break, which is not between a number and its unit. */
static size_t word_length(const char *text)
{
	size_t length = strcspn(text, " ");

	if (length == 0 || !text[length] || !is_digit(text[length - 1]))
		return length;

	size_t next = strcspn(text + length + 1, " ");
	return next > 0 && next <= LONGEST_UNIT ? length + 1 + next : length;
}

static void wrap(FILE *out, unsigned width, const char *lead, const char *text)
{
	unsigned indent = put(out, lead, strlen(lead));
	const char *start = text, *margin = lead[0] == '#' ? lead : "";

	if (indent > strlen(BELOW_LEAD) && indent + NARROWEST_TEXT > width) {
		fputc('\n', out);
		wrap(out, width, BELOW_LEAD, text);
		return;
	}

	for (unsigned column = indent; *text;) {
		size_t gap = strspn(text, " "), word = word_length(text + gap);

		if (text > start && column + put(NULL, text, gap + word) > width) {
			column = MIN(indent, width - MIN(put(NULL, text + gap, word), width));
			fprintf(out, "\n%-*s", (int)column, margin);
			text += gap;
			gap = 0;
		}
		column += put(out, text, gap + word);
		text += gap + word;
	}
	fputc('\n', out);
}

void print_paragraph(FILE *out, const char *lead, const char *format, ...)
{
	char text[PARAGRAPH_SIZE];
	va_list arguments;

	va_start(arguments, format);
	text_setv(text, sizeof(text), format, arguments);
	va_end(arguments);

	wrap(out, isatty(fileno(out)) ? MIN(width_of(out), WIDEST_PROSE) : UINT_MAX, lead, text);
}

void print_help_entry(const char *term, unsigned column, const char *text)
{
	char lead[DEFAULT_WIDTH];

	TEXT_SET(lead, "%-*s", (int)column, term);
	wrap(stdout, MIN(terminal_width(), DEFAULT_WIDTH), lead, text);
}

int flush_output(void)
{
	if (fflush(stdout) != 0)
		return fail(FAILED, "cannot write the output: %s", strerror(errno));
	return ferror(stdout) ? fail(FAILED, "cannot write the output") : 0;
}

char *capitalise(char *text)
{
	for (char *at = text; *at; at++)
		if (*at >= 'a' && *at <= 'z')
			*at += 'A' - 'a';
	return text;
}

void join(char *list, size_t size, const char *separator, const char *format, ...)
{
	size_t used = strlen(list);
	va_list arguments;

	if (used > 0)
		text_set(list + used, size - used, "%s", separator);
	used = strlen(list);

	va_start(arguments, format);
	text_setv(list + used, size - used, format, arguments);
	va_end(arguments);
}
