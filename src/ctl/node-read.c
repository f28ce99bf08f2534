#include "ctl/node.h"

static int read_items(sd_bus_message *message, struct node *container);

static int read_basic(sd_bus_message *message, char type, struct node **ret)
{
	union {
		uint8_t y;
		int16_t n;
		uint16_t q;
		int32_t i;
		uint32_t u;
		int64_t x;
		uint64_t t;
		double d;
		const char *s;
	} basic;

	TRY(sd_bus_message_read_basic(message, type, &basic));
	switch (type) {
	case SD_BUS_TYPE_BOOLEAN:
		*ret = node_new_flag(basic.i);
		break;
	case SD_BUS_TYPE_BYTE:
		*ret = node_new_number(basic.y);
		break;
	case SD_BUS_TYPE_INT16:
		*ret = node_new_number(basic.n);
		break;
	case SD_BUS_TYPE_UINT16:
		*ret = node_new_number(basic.q);
		break;
	case SD_BUS_TYPE_INT32:
	case SD_BUS_TYPE_UNIX_FD:
		*ret = node_new_number(basic.i);
		break;
	case SD_BUS_TYPE_UINT32:
		*ret = node_new_number(basic.u);
		break;
	case SD_BUS_TYPE_INT64:
		*ret = node_new_number(basic.x);
		break;
	case SD_BUS_TYPE_UINT64:
		*ret = node_new_number(basic.t);
		break;
	case SD_BUS_TYPE_DOUBLE:
		*ret = node_new_number(basic.d);
		break;
	default:
		*ret = node_new_text(basic.s);
	}
	return 0;
}

static int read_container(sd_bus_message *message, char type, const char *contents,
			  struct node **ret)
{
	bool is_map = type == SD_BUS_TYPE_ARRAY && contents[0] == SD_BUS_TYPE_DICT_ENTRY_BEGIN;
	AUTO_NODE struct node *container = node_new(is_map ? NODE_MAP : NODE_LIST);

	TRY(sd_bus_message_enter_container(message, type, contents));
	TRY(read_items(message, container));
	TRY(sd_bus_message_exit_container(message));

	*ret = type == SD_BUS_TYPE_VARIANT ? node_copy(container->first) : TAKE_POINTER(container);
	return 0;
}

static int read_items(sd_bus_message *message, struct node *container)
{
	const char *contents;
	char type;
	int r;

	while ((r = sd_bus_message_peek_type(message, &type, &contents)) > 0) {
		AUTO_NODE struct node *item = NULL;

		TRY(contents ? read_container(message, type, contents, &item)
			     : read_basic(message, type, &item));
		if (type != SD_BUS_TYPE_DICT_ENTRY)
			node_append(container, TAKE_POINTER(item));
		else if (item->first && item->first->text)
			node_set(container, item->first->text, node_copy(item->last));
	}
	return r;
}

int node_read(sd_bus_message *message, struct node **ret)
{
	AUTO_NODE struct node *arguments = node_new(NODE_LIST);

	TRY(read_items(message, arguments));
	*ret = TAKE_POINTER(arguments);
	return 0;
}
