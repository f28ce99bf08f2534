#include "ctl/phrase.h"

#include <math.h>

#include "base/text.h"
#include "ctl/report.h"

const char *phrase_duration(double seconds, char *text)
{
	long minutes = lround(seconds / 60), hours = lround(seconds / 3600);

	if (seconds < 60)
		text_set(text, PARAGRAPH_SIZE, "%.0f s", seconds);
	else if (minutes < 60)
		text_set(text, PARAGRAPH_SIZE, "%ld min", minutes);
	else if (hours < 48)
		text_set(text, PARAGRAPH_SIZE, "%ld h %02ld min", minutes / 60, minutes % 60);
	else
		text_set(text, PARAGRAPH_SIZE, "%ld d %ld h", hours / 24, hours % 24);
	return text;
}

static const char *spoken(const char *state)
{
	static const char *const phrases[][2] = {
		{ "unknown", "state unknown" },
		{ "fully-charged", "fully charged" },
		{ "pending-charge", "not charging" },
		{ "pending-discharge", "idle" },
	};

	FOREACH (phrase, phrases)
		if (text_equal(state, (*phrase)[0]))
			return (*phrase)[1];
	return state;
}

const char *phrase_charge(const struct node *battery, char *text)
{
	double to_empty = node_number(battery, "time_to_empty");
	double to_full = node_number(battery, "time_to_full");
	const char *warning = node_text(battery, "warning");

	if (!report_is_running(battery) || !node_get(battery, "percentage")) {
		text_set(text, PARAGRAPH_SIZE, "%s",
			 report_is_running(battery) ? "no reading" : node_text(battery, "status"));
		return text;
	}

	text_set(text, PARAGRAPH_SIZE, "%.1f %%, %s", node_number(battery, "percentage"),
		 spoken(node_text(battery, "state")));
	if (to_empty > 0)
		join(text, PARAGRAPH_SIZE, ", ", "%s left", phrase_duration(to_empty, PHRASE));
	if (to_full > 0)
		join(text, PARAGRAPH_SIZE, ", ", "%s to full", phrase_duration(to_full, PHRASE));
	if (!text_equal(warning, "none"))
		join(text, PARAGRAPH_SIZE, " ", "(%s)",
		     text_equal(warning, "action") ? "at the action level" : warning);
	return text;
}

const char *phrase_measures(const struct node *battery, char *text)
{
	static const struct {
		const char *key, *unit;
		int scale, decimals;
		bool from_current;
	} measures[] = {
		{ "voltage", "V", 1, 3, false },
		{ "current", "mA", 1000, 0, true },
		{ "power", "W", 1, 2, true },
		{ "temperature", "°C", 1, 1, false },
	};
	const struct node *measured = node_get(battery, "current_is_measured");
	bool derived = measured && measured->number == 0;

	text[0] = '\0';
	FOREACH (measure, measures)
		if (node_get(battery, measure->key))
			join(text, PARAGRAPH_SIZE, ", ", "%s%.*f %s",
			     derived && measure->from_current ? "~" : "", measure->decimals,
			     node_number(battery, measure->key) * measure->scale, measure->unit);
	return text;
}

const char *phrase_mains(const struct node *mains)
{
	return node_number(mains, "online") != 0 ? "online" : "offline";
}
