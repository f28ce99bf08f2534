#include "ctl/json.h"

#include "base/text.h"

#define ONE_LINE (-1)

static uint32_t decode(const char *character, size_t size)
{
	uint32_t code = (uint8_t)character[0] & (size == 1 ? 0x7F : 0x7F >> size);

	for (size_t i = 1; i < size; i++)
		code = code << 6 | (character[i] & 0x3F);
	return code;
}

static void print_string(const char *text)
{
	putchar('"');
	while (*text) {
		size_t size = text_character_size(text);
		uint32_t code = size ? decode(text, size) : '?';

		if (code == '"' || code == '\\')
			printf("\\%c", (char)code);
		else if (code >= ' ' && code <= '~')
			putchar(code);
		else if (code <= 0xFFFF)
			printf("\\u%04x", code);
		else
			printf("\\u%04x\\u%04x", 0xD800 + ((code - 0x10000) >> 10),
			       0xDC00 + (code & 0x3FF));
		text += size ?: 1;
	}
	putchar('"');
}

static void start_line(int depth)
{
	if (depth != ONE_LINE)
		printf("\n%*s", 2 * depth, "");
}

static void print_node(const struct node *node, int depth);

static void print_items(const struct node *container, const char brackets[static 2], int depth)
{
	int inner = depth == ONE_LINE ? ONE_LINE : depth + 1;

	putchar(brackets[0]);
	FOREACH_NODE (item, container) {
		start_line(inner);
		if (container->type == NODE_MAP) {
			print_string(item->name);
			fputs(depth == ONE_LINE ? ":" : ": ", stdout);
		}
		print_node(item, inner);
		if (item->next)
			putchar(',');
		else
			start_line(depth);
	}
	putchar(brackets[1]);
}

static void print_node(const struct node *node, int depth)
{
	switch (node->type) {
	case NODE_NULL:
		fputs("null", stdout);
		break;
	case NODE_FLAG:
		fputs(node->number != 0 ? "true" : "false", stdout);
		break;
	case NODE_NUMBER:
		printf(NUMBER_FORMAT, node->number);
		break;
	case NODE_TEXT:
		print_string(node->text);
		break;
	case NODE_LIST:
		print_items(node, "[]", depth);
		break;
	case NODE_MAP:
		print_items(node, "{}", depth);
		break;
	}
}

void json_print(const struct node *node, bool indented)
{
	print_node(node, indented ? 0 : ONE_LINE);
	putchar('\n');
}
