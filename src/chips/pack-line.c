#include "chips/pack-line.h"

#include <inttypes.h>

#include "base/text.h"

/* Four waits outlast the 100 ms after which the FFG1040 too gives up on a measurement. */
#define WAIT_MS (FFG3105_MEASURE_MS + 2)
#define MOST_WAITS 4

#define STILL_POLLING (-ETXTBSY)

static bool is_direct(const struct pack_line *line)
{
	return line->chip->config->pack.link == PACK_DIRECT;
}

void pack_line_init(struct pack_line *line, struct chip *chip)
{
	uint8_t address = chip->config->pack.address;

	*line = (struct pack_line){ .chip = chip, .monitor.address = address };
	relay_init(&line->relay, chip, address);
	line->monitor.registers = (struct registers){
		is_direct(line) ? &line->device.transport : &line->relay.transport,
		FFG3105_FORMAT,
		is_direct(line) ? chip->counters : line->relay_counters,
	};
}

static int wait_or(struct pack_line *line, int error)
{
	return line->waits++ < MOST_WAITS ? WAIT_MS : error;
}

int pack_line_hold(struct pack_line *line)
{
	int runs = is_direct(line) ? 0 : polling_runs(line->chip);

	if (runs > 0) {
		TRY(polling_stop(line->chip));
		runs = polling_runs(line->chip);
	}
	TRY(runs);

	line->polling = false;
	return runs ? wait_or(line, STILL_POLLING) : 0;
}

static const struct id_names {
	const char *value, *passed;
} id_names[FFG3105_IDS] = {
	{ "PackId0", "PackId0Valid" },
	{ "PackId1", "PackId1Valid" },
};

static void describe_ids(const struct pack_line *line)
{
	struct details *details = &line->chip->details;

	for (unsigned i = 0; i < FFG3105_IDS; i++) {
		details_set_text(details, id_names[i].value, "%016" PRIX64, line->ids[i].value);
		details_set(details, id_names[i].passed, DETAIL_FLAG, line->ids[i].passed);
	}
}

void pack_line_forget(struct pack_line *line)
{
	line->has_ids = false;
	FOREACH (names, id_names) {
		details_remove(&line->chip->details, names->value);
		details_remove(&line->chip->details, names->passed);
	}
}

int pack_line_reach(struct pack_line *line)
{
	const struct pack_config *config = &line->chip->config->pack;
	struct ffg3105_id ids[FFG3105_IDS];
	bool same = line->has_ids;

	if (line->reached)
		return 0;

	int r = pack_line_hold(line);
	if (r != 0)
		return r;

	if (is_direct(line) && !i2c_is_open(&line->device))
		TRY(i2c_open(&line->device, config->bus, config->address, false));
	TRY(ffg3105_identify(&line->monitor));
	TRY(ffg3105_read_ids(&line->monitor, ids));

	for (unsigned i = 0; i < FFG3105_IDS; i++) {
		same &= ids[i].value == line->ids[i].value && ids[i].passed == line->ids[i].passed;
		line->ids[i] = ids[i];
	}
	line->has_ids = line->reached = true;
	describe_ids(line);
	return same ? 0 : PACK_CHANGED;
}

int pack_line_measure(struct pack_line *line, struct ffg3105_sample *sample)
{
	if (!is_direct(line) && !line->rehearsed) {
		TRY(ffg3105_rehearse(&line->monitor));
		line->rehearsed = true;
	}
	if (!line->measuring) {
		TRY(ffg3105_measure(&line->monitor));
		line->measuring = true;
		line->waits = 0;
		return wait_or(line, 0);
	}

	int r = ffg3105_collect(&line->monitor, sample);
	if (r == FFG3105_NOT_READY)
		return wait_or(line, r);
	line->measuring = false;
	return r;
}

static uint64_t usable(const struct ffg3105_id *id)
{
	return id->passed ? id->value : 0;
}

uint64_t pack_line_id(const struct pack_line *line)
{
	return line->has_ids ? usable(&line->ids[0]) ?: usable(&line->ids[1]) : 0;
}

bool pack_line_id_is_damaged(const struct pack_line *line)
{
	return line->has_ids && !pack_line_id(line) && (line->ids[0].value || line->ids[1].value);
}

bool pack_line_is_listed(const struct pack_line *line)
{
	const struct pack_config *config = &line->chip->config->pack;

	for (unsigned i = 0; i < config->id_count && line->has_ids; i++)
		FOREACH (id, line->ids)
			if (usable(id) && id->value == config->ids[i])
				return true;
	return config->id_count == 0;
}

static const char *cause_of(const struct pack_line *line, int error)
{
	switch (error) {
	case FFG3105_FOREIGN:
		return "is not an FFG3105; check pack_address";
	case FFG3105_SWAPPED:
		return is_direct(line)
			       ? "answers with its bytes swapped, so gaugerd will not write to "
				 "it; please report this"
			       : "answers with its bytes swapped, so gaugerd will not write to "
				 "it; swap first and second in the vendor profile's [relay]";
	case FFG3105_LOST_WRITE:
		return is_direct(line) ? "does not hold what is written to it; check its wiring"
				       : "does not hold what is written to it; check write_first "
					 "and write_second in the vendor profile's [relay]";
	case FFG3105_NOT_READY:
		return "gives no valid measurement; check its supply and its sense wire";
	case STILL_POLLING:
		return "is polled by the FFG1040, which does not stop; check stop and polling in "
		       "the vendor profile's [autonomous]";
	default:
		return is_direct(line) ? NULL
				       : "does not answer through the FFG1040; check the pack, its "
					 "wiring and the vendor profile's [relay]";
	}
}

void pack_line_explain(const struct pack_line *line, int error, char text[static PROBLEM_SIZE])
{
	const struct pack_config *config = &line->chip->config->pack;
	const char *cause = cause_of(line, error);

	if (cause)
		text_set(text, PROBLEM_SIZE, "the device at 0x%02X %s", config->address, cause);
	else if (i2c_is_open(&line->device))
		i2c_explain_transfer(&line->device, error, text, PROBLEM_SIZE);
	else
		i2c_bus_explain(error, config->bus, config->address, text, PROBLEM_SIZE);
}
