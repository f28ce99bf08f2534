#include "config/ini.h"

#include <errno.h>
#include <ini.h>
#include <stdint.h>

#include "base/text.h"
#include "config/text-file.h"
#include "config/words.h"

#define COMMENT_MARKS "#;"
#define SEPARATORS "=:"
#define FULL_WIDTH(ascii) (0xFEE0U + (ascii))
#define HEAD_SIZE 128 /* within the line buffer of any build of inih */

/* Word processors pair them freely. The single bytes are those of Windows's code pages. */
static const char *const double_quotes[] = { "\"", "“",	   "”",	   "„",	   "«",
					     "»",  "\x93", "\x94", "\x84", NULL };
static const char *const single_quotes[] = { "'", "‘", "’", "‚", "\x91", "\x92", NULL };

static char *trim(char *text)
{
	size_t length = strlen(text);

	while (length > 0 && text[length - 1] == ' ')
		text[--length] = '\0';
	return text + strspn(text, " ");
}

static bool only_a_comment(const char *text)
{
	return strchr(COMMENT_MARKS, text[strspn(text, " ")]) != NULL;
}

static size_t quote_size(const char *text, const char *const *quotes)
{
	for (; *quotes; quotes++)
		if (text_after(text, *quotes))
			return strlen(*quotes);
	return 0;
}

static const char *const *opening_quotes(const char *text)
{
	if (quote_size(text, double_quotes))
		return double_quotes;
	return quote_size(text, single_quotes) ? single_quotes : NULL;
}

/* Only a quote that ends the value closes it, so that one inside needs no escape. */
static size_t quoted_length(const char *text, const char *const *quotes)
{
	size_t at = 0;

	for (; text[at]; at += text_character_size(text + at) ?: 1) {
		size_t size = quote_size(text + at, quotes);

		if (size > 0 && only_a_comment(text + at + size))
			break;
	}
	return at;
}

static size_t length_before_comment(const char *text)
{
	size_t at = strcspn(text, COMMENT_MARKS);

	while (text[at] && at > 0 && text[at - 1] != ' ')
		at += 1 + strcspn(text + at + 1, COMMENT_MARKS);
	return at;
}

static void take_value(struct ini_entry *entry, char *text)
{
	entry->value = trim(text);

	const char *const *quotes = opening_quotes(entry->value);
	if (!quotes) {
		entry->value[length_before_comment(entry->value)] = '\0';
		trim(entry->value);
		return;
	}

	char *inside = entry->value + quote_size(entry->value, quotes);
	size_t length = quoted_length(inside, quotes);

	if (!inside[length]) {
		ini_reject(entry,
			   "does not end with a closing quote; put quotes around the whole value");
		entry->broken = true;
		return;
	}
	inside[length] = '\0';
	entry->value = trim(inside);
	entry->quoted = true;
}

/* Ends the first word, and returns what follows it. */
static char *cut_word(char *text)
{
	char *end = text + strcspn(text, " :");

	if (!*end)
		return end;
	*end = '\0';
	return end + 1;
}

static void reject_line(struct ini_entry *entry, char *line, const char *complaint)
{
	diagnose(entry->diagnostics, entry->line, "\"%s\" %s", EXCERPT(line), complaint);
	entry->broken = true;
	entry->key = line;
	entry->value = cut_word(line);
}

/* inih reports no section without keys, and cuts long names. */
static void parse_header(struct ini_entry *entry, char *line)
{
	char *end = strchr(line, ']');

	entry->is_section = true;
	if (line[0] != '[' || !end || !only_a_comment(end + 1)) {
		reject_line(entry, line,
			    "is not a section header; put it in [ ], on a line of its own");
		return;
	}
	*end = '\0';
	line = trim(line + 1);
	entry->key = line;
	take_value(entry, cut_word(line));
}

static int measure_key(void *length, const char *section UNUSED, const char *key, const char *value)
{
	*(size_t *)length = value ? strlen(key) : 0;
	return 1;
}

/*
 * inih would split a long line, join an indented one to the line before and end a quoted value at
 * a semicolon. So it gets the head of one line at a time, and the value comes from the whole.
 */
static void parse_pair(struct ini_entry *entry, char *line)
{
	char head[HEAD_SIZE];
	size_t length = 0, key_length = 0;

	for (const char *at = line; *at && length < sizeof(head) - 1; at++)
		if (at[0] != ' ' || at[1] != ' ')
			head[length++] = *at;
	head[length] = '\0';
	head[length_before_comment(head)] = '\0';

	if (ini_parse_string(head, measure_key, &key_length) != 0 || key_length == 0) {
		reject_line(entry, line,
			    "is not a setting; write KEY = VALUE on one line, or start a comment "
			    "with #");
		return;
	}

	char *separator = line + strcspn(line, SEPARATORS);

	*separator = '\0';
	entry->key = trim(line);
	take_value(entry, separator + 1);
}

int ini_open(struct ini *ini, const char *path, struct diagnostics *diagnostics)
{
	diagnostics->file = path;
	*ini = (struct ini){ .diagnostics = diagnostics };
	ini->text = ini->rest = text_file_read(path, diagnostics);
	return ini->text ? 0 : -EINVAL;
}

bool ini_next(struct ini *ini, struct ini_entry *entry)
{
	while (ini->rest) {
		char *line = trim(strsep(&ini->rest, "\n"));

		ini->line++;
		if (only_a_comment(line))
			continue;

		*entry = (struct ini_entry){ .diagnostics = ini->diagnostics, .line = ini->line };
		if (line[0] == '[' || line[strcspn(line, "]" SEPARATORS COMMENT_MARKS)] == ']')
			parse_header(entry, line);
		else
			parse_pair(entry, line);
		return true;
	}
	return false;
}

void ini_close(struct ini *ini)
{
	free(ini->text);
	*ini = (struct ini){ 0 };
}

void ini_drop_comment(struct ini_entry *entry, const char *marks)
{
	if (!entry->quoted)
		entry->value[strcspn(entry->value, marks)] = '\0';
	trim(entry->value);
}

void ini_narrow(struct ini_entry *entry)
{
	char *out = entry->value;

	for (const char *in = entry->value; *in; out++) {
		bool in_block = text_character_size(in) == 3 && (uint8_t)in[0] == 0xEF;
		unsigned code = in_block ? 0xF000 | (in[1] & 0x3F) << 6 | (in[2] & 0x3F) : 0;
		bool wide = code >= FULL_WIDTH('!') && code <= FULL_WIDTH('~');

		*out = wide ? (char)(code - FULL_WIDTH(0)) : *in;
		in += wide ? 3 : 1;
	}
	*out = '\0';
}

int ini_reject(const struct ini_entry *entry, const char *format, ...)
{
	char message[512];
	va_list arguments;

	va_start(arguments, format);
	text_setv(message, sizeof(message), format, arguments);
	va_end(arguments);
	diagnose(entry->diagnostics, entry->line, "%s: \"%s\" %s", EXCERPT(entry->key),
		 EXCERPT(entry->value), message);
	return -EINVAL;
}

void ini_check_single(const struct ini_entry *header, const char *section, unsigned *first_line)
{
	if (header->value[0])
		diagnose(header->diagnostics, header->line,
			 "this section takes no name; write [%s]", section);
	else if (*first_line)
		diagnose(header->diagnostics, header->line,
			 "[%s] already starts on line %u; merge the two", section, *first_line);
	*first_line = *first_line ?: header->line;
}

const char *ini_quote_for(const char *text)
{
	if (text[0] && !opening_quotes(text) && !strpbrk(text, COMMENT_MARKS))
		return "";

	/* A quote at the very end is followed by ours, so it closes nothing. */
	if (!strpbrk(text + quoted_length(text, double_quotes), COMMENT_MARKS))
		return "\"";
	return strpbrk(text + quoted_length(text, single_quotes), COMMENT_MARKS) ? "" : "'";
}
