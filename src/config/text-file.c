#include "config/text-file.h"

#include <errno.h>
#include <fcntl.h>
#include <stdint.h>
#include <sys/stat.h>

#include "base/text.h"

#define BYTE_ORDER_MARK 0xFEFF
#define LEGACY_NO_BREAK_SPACE 0xA0

struct encoding {
	unsigned width;
	bool big_endian;
};

static const struct {
	const char *from, *to;
} replacements[] = {
	{ "\r\n", "\n" },  { "\r", "\n" },    { "\u2028", "\n" }, { "\u2029", "\n" },
	{ "\t", " " },	   { "\f", " " },     { "\v", " " },	  { "\u00A0", " " },
	{ "\u2002", " " }, { "\u2003", " " }, { "\u2007", " " },  { "\u2009", " " },
	{ "\u202F", " " }, { "\u3000", " " }, { "\uFEFF", "" },	  { "\u200B", "" },
	{ "\u200E", "" },  { "\u200F", "" },  { "\u2060", "" },	  { "\u00AD", "" },
	{ "\x1A", "" }, /* DOS's end of file */
};

static uint32_t unit_at(const uint8_t *bytes, const struct encoding *encoding)
{
	uint32_t unit = 0;

	for (unsigned i = 0; i < encoding->width; i++)
		unit = unit << 8 | bytes[encoding->big_endian ? i : encoding->width - 1 - i];
	return unit;
}

/* A file with no mark gives itself away too, since it starts with a bracket, a comment or space. */
static const struct encoding *detect_wide_encoding(const uint8_t *bytes, size_t size)
{
	static const struct encoding wide[] = {
		{ 4, false }, { 4, true }, { 2, false }, { 2, true }
	};

	FOREACH (encoding, wide) {
		uint32_t first = size >= encoding->width ? unit_at(bytes, encoding) : 0;

		if (first == BYTE_ORDER_MARK || (first > 0 && first <= UINT8_MAX))
			return encoding;
	}
	return NULL;
}

/* What is not a character comes out as bytes that are not UTF-8. */
static char *put_utf8(char *out, uint32_t code)
{
	static const uint8_t lead[] = { 0x00, 0xC0, 0xE0, 0xF0 };
	unsigned trailing = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);

	code = MIN(code, 0x1FFFFF);
	*out++ = lead[trailing] | code >> (6 * trailing);
	while (trailing-- > 0)
		*out++ = 0x80 | (code >> (6 * trailing) & 0x3F);
	return out;
}

static size_t narrow(const uint8_t *bytes, size_t size, const struct encoding *encoding, char *text)
{
	char *out = text;

	for (size_t at = 0; at < size; at += encoding->width) {
		uint32_t code = unit_at(bytes + at, encoding);
		uint32_t next = encoding->width == 2 && at + 2 < size
					? unit_at(bytes + at + 2, encoding)
					: 0;

		if ((code & ~0x3FF) == 0xD800 && (next & ~0x3FF) == 0xDC00) {
			code = 0x10000 + ((code & 0x3FF) << 10 | (next & 0x3FF));
			at += 2;
		}
		out = put_utf8(out, code);
	}
	return out - text;
}

static bool is_letter(uint8_t byte)
{
	return byte >= 0x80 || ((byte | 0x20) >= 'a' && (byte | 0x20) <= 'z');
}

/* Copies one character, or its replacement, which is never longer. */
static const char *fold_character(const char *in, char **out)
{
	if (*in != '\n' && (*in < ' ' || *in > '~'))
		FOREACH (replacement, replacements) {
			const char *rest = text_after(in, replacement->from);

			if (rest) {
				*out = mempcpy(*out, replacement->to, strlen(replacement->to));
				return rest;
			}
		}

	for (size_t size = text_character_size(in) ?: 1; size > 0; size--)
		*(*out)++ = *in++;
	return in;
}

static void fold(char *text)
{
	char *out = text;

	for (const char *in = text; *in;) {
		/* Within a word, this byte may be a letter of another code page. */
		if ((uint8_t)*in == LEGACY_NO_BREAK_SPACE &&
		    !(out > text && is_letter(out[-1]) && is_letter(in[1]))) {
			*out++ = ' ';
			in++;
		} else {
			in = fold_character(in, &out);
		}
	}
	*out = '\0';
}

static int decode(const uint8_t *bytes, size_t size, char **ret)
{
	const struct encoding *wide = detect_wide_encoding(bytes, size);
	if (wide && size % wide->width != 0)
		return -EILSEQ;

	AUTO_FREE char *text = malloc((wide ? 2 * size : size) + 1);
	if (!text)
		return -ENOMEM;

	if (wide)
		size = narrow(bytes, size, wide, text);
	else
		memcpy(text, bytes, size);
	text[size] = '\0';
	if (strlen(text) < size)
		return -EILSEQ;

	fold(text);
	*ret = TAKE_POINTER(text);
	return 0;
}

static int read_text(const char *path, char **ret)
{
	struct stat status;

	/* Opening a FIFO would wait, and opening a device may act on it. */
	if (stat(path, &status) < 0)
		return -errno;
	if (!S_ISREG(status.st_mode))
		return S_ISDIR(status.st_mode) ? -EISDIR : -ESPIPE;
	if (status.st_size > MAX_FILE_SIZE)
		return -EFBIG;

	AUTO_CLOSE int fd = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
	if (fd < 0)
		return -errno;

	AUTO_FREE uint8_t *bytes = malloc(status.st_size + 1);
	if (!bytes)
		return -ENOMEM;

	ssize_t size = read(fd, bytes, status.st_size + 1);
	if (size < 0)
		return -errno;
	return size == status.st_size ? decode(bytes, size, ret) : -EAGAIN;
}

static const char *explain(int error)
{
	switch (error) {
	case -ENOENT:
		return "there is no such file; check the path, or create the file";
	case -EACCES:
		return "permission denied; make the file readable, or run as root";
	case -EISDIR:
		return "this is a directory; give the path of a file";
	case -ESPIPE:
		return "this is a pipe, a socket or a device; give the path of an ordinary file";
	case -EFBIG:
		return "the file is larger than the limit of 1 MiB; check that it is the right one";
	case -EILSEQ:
		return "the file is binary or damaged; save it as plain text";
	case -EAGAIN:
		return "the file changed while it was read; try again";
	default:
		return NULL;
	}
}

char *text_file_read(const char *path, struct diagnostics *diagnostics)
{
	char *text = NULL;
	int r = read_text(path, &text);

	if (explain(r))
		diagnose(diagnostics, 0, "%s", explain(r));
	else if (r < 0)
		diagnose(diagnostics, 0, "the file cannot be read (%s); check the path",
			 strerror(-r));
	return text;
}
