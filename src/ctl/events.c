#include "ctl/events.h"

#include "base/clock.h"
#include "base/text.h"
#include "ctl/phrase.h"
#include "ctl/report.h"

enum severity {
	SEVERITY_NONE,
	SEVERITY_LOW,
	SEVERITY_CRITICAL, /* or the action level */
};

struct comparison {
	const struct node *report;
	struct node *events;
};

static struct node *add_event(const struct comparison *comparison, const char *name,
			      const struct node *subject)
{
	const struct node *report = comparison->report;
	struct node *event = node_append(comparison->events, node_new(NODE_MAP));

	node_set(event, "event", node_new_text(name));
	node_set(event, "time", node_new_number(clock_wall_s()));
	node_merge(event, subject);
	node_remove(event, "counters"); /* no signal keeps them current */
	node_set(event, "on_battery", node_copy(node_get(report, "on_battery")));
	node_set(event, "total_percentage",
		 node_copy(node_get(node_get(report, "total"), "percentage")));
	return event;
}

static enum severity severity(const struct node *battery)
{
	const char *warning = node_text(battery, "warning");

	if (!battery || text_equal(warning, "none"))
		return SEVERITY_NONE;
	return text_equal(warning, "low") ? SEVERITY_LOW : SEVERITY_CRITICAL;
}

/* An event for each alarm that `one` has and `other` lacks. */
static void compare_alarms(const struct comparison *comparison, const char *name,
			   const struct node *battery, const struct node *one,
			   const struct node *other)
{
	FOREACH_NODE (alarm, node_get(one, "alarms"))
		if (!node_find(node_get(other, "alarms"), NULL, alarm->text))
			node_set(add_event(comparison, name, battery), "alarm", node_copy(alarm));
}

static const char *phrase_battery(const struct node *battery, char *text)
{
	text_set(text, PARAGRAPH_SIZE, "%s; %s", phrase_charge(battery, PHRASE),
		 report_is_running(battery) ? phrase_measures(battery, PHRASE)
					    : node_text(battery, "status_detail"));
	return text;
}

static bool reads_the_same(const struct node *old, const struct node *new)
{
	return old && text_equal(phrase_battery(old, PHRASE), phrase_battery(new, PHRASE));
}

static void compare_battery(const struct comparison *comparison, const struct node *old,
			    const struct node *new)
{
	const struct node *last_event = comparison->events->last;

	if (report_is_running(old) != report_is_running(new))
		add_event(comparison, report_is_running(new) ? "chip-back" : "chip-lost", new);
	if (report_is_running(new)) {
		if (severity(new) > severity(old))
			add_event(comparison, severity(new) == SEVERITY_LOW ? "low" : "critical",
				  new);
		compare_alarms(comparison, "alarm", new, new, old);
		compare_alarms(comparison, "alarm-cleared", new, old, new);
	}
	if (comparison->events->last == last_event && !reads_the_same(old, new))
		add_event(comparison, EVENT_READING, new);
}

/* A battery that is starting has nothing to say yet, and a lost one says nothing of its charge. */
static struct node *compare_batteries(const struct comparison *comparison, const struct node *olds)
{
	const struct node *news = node_get(comparison->report, "batteries");
	struct node *kept = node_new(NODE_LIST);

	FOREACH_NODE (new, news) {
		const struct node *old = node_find(olds, "name", node_text(new, "name"));

		if (text_equal(node_text(new, "status"), "starting")) {
			if (old)
				node_append(kept, node_copy(old));
			continue;
		}

		compare_battery(comparison, old, new);
		struct node *battery = node_append(kept, node_copy(new));
		if (old && !report_is_running(new)) {
			node_set(battery, "warning", node_copy(node_get(old, "warning")));
			node_set(battery, "alarms", node_copy(node_get(old, "alarms")));
		}
	}
	FOREACH_NODE (old, olds)
		if (!node_find(news, "name", node_text(old, "name")))
			add_event(comparison, "removed", old);
	return kept;
}

static void compare_mains(const struct comparison *comparison, const struct node *known)
{
	const struct node *olds = node_get(known, "mains");
	const struct node *news = node_get(comparison->report, "mains");

	FOREACH_NODE (new, news) {
		const struct node *old = node_find(olds, "name", node_text(new, "name"));
		bool online = node_number(new, "online") != 0;

		if (olds && online != (node_number(old, "online") != 0))
			add_event(comparison, online ? "mains-on" : "mains-off", new);
		else if (!old)
			add_event(comparison, EVENT_READING, new);
	}

	/* Some chargers leave the kernel's list when they are unplugged. */
	FOREACH_NODE (old, olds)
		if (node_number(old, "online") != 0 &&
		    !node_find(news, "name", node_text(old, "name")))
			node_set(add_event(comparison, "mains-off", old), "online",
				 node_new_flag(false));
}

struct node *events_since(struct node **known, const struct node *report)
{
	const struct comparison comparison = { report, node_new(NODE_LIST) };
	bool was_gone = node_get(*known, "gone");

	if (!report) {
		if (!was_gone)
			add_event(&comparison, "daemon-lost", NULL);
		*known = *known ?: node_new(NODE_MAP);
		node_set(*known, "gone", node_new_flag(true));
		return comparison.events;
	}

	struct node *next = node_copy(report);
	bool pending = node_number(report, "action_pending") != 0;

	if (was_gone)
		add_event(&comparison, "daemon-back", NULL);
	compare_mains(&comparison, *known);
	node_set(next, "batteries", compare_batteries(&comparison, node_get(*known, "batteries")));
	if (pending != (node_number(*known, "action_pending") != 0))
		add_event(&comparison, pending ? "action" : "action-ended", NULL);

	node_free(*known);
	*known = next;
	return comparison.events;
}

const char *event_phrase(const struct node *event, char *text)
{
	static const char *const sentences[][2] = {
		{ "daemon-lost",
		  "gaugerd is not running (gaugerctl status says why); waiting for it" },
		{ "daemon-back", "gaugerd is running" },
		{ "action", "the critical action is about to run" },
		{ "action-ended", "the critical action is no longer pending" },
		{ "removed", "no longer configured" },
	};
	const char *name = node_text(event, "event");

	text_set(text, PARAGRAPH_SIZE, "%s", node_text(event, "name"));
	if (!text_equal(name, EVENT_READING))
		join(text, PARAGRAPH_SIZE, " ", "[%s%s%s]", name,
		     node_get(event, "alarm") ? " " : "", node_text(event, "alarm"));

	FOREACH (sentence, sentences)
		if (text_equal(name, (*sentence)[0])) {
			join(text, PARAGRAPH_SIZE, " ", "%s", (*sentence)[1]);
			return text;
		}

	if (node_get(event, "online"))
		join(text, PARAGRAPH_SIZE, " ", "mains %s", phrase_mains(event));
	else
		join(text, PARAGRAPH_SIZE, " ", "%s", phrase_battery(event, PHRASE));
	return text;
}
