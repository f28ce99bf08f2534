#include "ctl/status.h"

#include <math.h>

#include "base/clock.h"
#include "base/text.h"
#include "ctl/phrase.h"
#include "ctl/report.h"
#include "ctl/takeover.h"

#define BAR_CELLS 20

static void print_row(enum style style, const char *label, const char *text)
{
	char lead[16];

	if (!text[0])
		return;

	TEXT_SET(lead, "  %-9s", label);
	if (style != STYLE_PLAIN)
		set_style(style);
	print_paragraph(stdout, lead, "%s", text);
	if (style != STYLE_PLAIN)
		set_style(STYLE_PLAIN);
}

static enum style style_of(const struct node *battery)
{
	const char *warning = node_text(battery, "warning");

	if (text_equal(warning, "low") || text_equal(node_text(battery, "status"), "starting"))
		return STYLE_YELLOW;
	return report_is_running(battery) && text_equal(warning, "none") ? STYLE_GREEN : STYLE_RED;
}

/* The bar is there only where the line has room for it. */
static void print_headline(const char *name, const struct node *battery)
{
	const char *charge = phrase_charge(battery, PHRASE);
	long filled = lround(node_number(battery, "percentage") * BAR_CELLS / 100);
	bool unicode = terminal_has_unicode();
	char lead[PARAGRAPH_SIZE];

	TEXT_SET(lead, "%-9s  ", name);
	if (!report_is_running(battery) || !node_get(battery, "percentage") ||
	    strlen(lead) + BAR_CELLS + 1 + strlen(charge) > terminal_width()) {
		set_style(style_of(battery));
		print_paragraph(stdout, lead, "%s", charge);
		set_style(STYLE_PLAIN);
		return;
	}

	print_styled(STYLE_BOLD, "%s", lead);
	set_style(style_of(battery));
	for (long cell = 0; cell < BAR_CELLS; cell++)
		fputs(cell < filled ? (unicode ? "█" : "#") : (unicode ? "░" : "."), stdout);
	set_style(STYLE_PLAIN);
	print_styled(STYLE_BOLD, " %s", charge);
	putchar('\n');
}

static void print_reading(const struct node *battery)
{
	double age_s = clock_wall_s() - node_number(battery, "updated");
	char text[PARAGRAPH_SIZE];

	if (!report_is_running(battery)) {
		TEXT_SET(text, "%.1f %%, %.3f V", node_number(battery, "percentage"),
			 node_number(battery, "voltage"));
		if (age_s >= 0)
			JOIN(text, ", ", "%s ago", phrase_duration(age_s, PHRASE));
		print_row(STYLE_PLAIN, "Last", text);
		return;
	}

	print_row(STYLE_PLAIN, "Reading", phrase_measures(battery, PHRASE));
	if (!node_get(battery, "energy_full"))
		return;

	TEXT_SET(text, "%.2f of %.2f Wh", node_number(battery, "energy"),
		 node_number(battery, "energy_full"));
	if (node_get(battery, "health"))
		JOIN(text, ", ", "health %.0f %%", node_number(battery, "health"));
	if (node_get(battery, "cycles"))
		JOIN(text, ", ", "%.0f cycle%s", node_number(battery, "cycles"),
		     node_number(battery, "cycles") == 1 ? "" : "s");
	print_row(STYLE_PLAIN, "Energy", text);
}

static void print_lessons(const struct node *details)
{
	double loads = node_number(details, "LearnedLoads");
	char text[PARAGRAPH_SIZE] = "";

	if (node_get(details, "LearnedCapacity"))
		JOIN(text, ", ", "capacity %.0f mAh",
		     1000 * node_number(details, "LearnedCapacity"));
	else if (loads > 0)
		JOIN(text, ", ", "the gauge's error at %.0f load%s", loads, loads == 1 ? "" : "s");
	if (node_get(details, "LearnedConstantPower"))
		JOIN(text, ", ", "%s", "a load of constant power");
	if (node_get(details, "LearnedCutoffVoltage"))
		JOIN(text, ", ", "cut-off %.2f V", node_number(details, "LearnedCutoffVoltage"));
	else if (node_get(details, "LearnedSafeVoltage"))
		JOIN(text, ", ", "the board works at %.2f V",
		     node_number(details, "LearnedSafeVoltage"));
	print_row(STYLE_PLAIN, "Learned", text);
}

static void print_identity(const struct node *battery)
{
	static const char *const labels[] = { "vendor", "model", "serial" };
	char text[PARAGRAPH_SIZE] = "";

	FOREACH (label, labels)
		if (node_get(battery, *label))
			JOIN(text, ", ", "%s", node_text(battery, *label));
	print_row(STYLE_PLAIN, "Pack", text);

	if (!node_get(battery, "chip"))
		return;
	TEXT_SET(text, "%s at 0x%02X on bus %s", node_text(battery, "chip"),
		 (unsigned)node_number(battery, "address"), node_text(battery, "bus"));
	print_row(STYLE_PLAIN, "Chip", text);
}

static const char *phrase_map(const struct node *map, bool with_zeros, char *text)
{
	FOREACH_NODE (item, map) {
		char shown[PARAGRAPH_SIZE];

		node_format(item, shown, sizeof(shown));
		if (with_zeros || item->number != 0)
			join(text, PARAGRAPH_SIZE, "  ", "%s=%s", item->name, shown);
	}
	return text;
}

static void print_battery(const struct node *battery)
{
	char alarms[PARAGRAPH_SIZE] = "";

	print_headline(node_text(battery, "name"), battery);
	print_row(STYLE_PLAIN, report_is_running(battery) ? "Note" : "Cause",
		  node_text(battery, "status_detail"));
	FOREACH_NODE (notice, node_get(battery, "notices"))
		print_row(STYLE_YELLOW, "Notice", notice->text);

	FOREACH_NODE (alarm, node_get(battery, "alarms"))
		JOIN(alarms, ", ", "%s", alarm->text);
	print_row(STYLE_RED, "Alarms", alarms);

	if (node_get(battery, "percentage"))
		print_reading(battery);
	print_lessons(node_get(battery, "details"));
	print_identity(battery);
	print_row(STYLE_DIM, "Details", phrase_map(node_get(battery, "details"), true, PHRASE));
	print_row(STYLE_DIM, "Counters", phrase_map(node_get(battery, "counters"), false, PHRASE));
}

static void print_notice(enum style style, const char *text)
{
	putchar('\n');
	set_style(style);
	print_paragraph(stdout, "", "%s", text);
	set_style(STYLE_PLAIN);
}

void status_print_text(const struct node *report)
{
	const struct node *batteries = node_get(report, "batteries");
	const struct node *advice = node_get(report, "advice");

	if (!node_at(batteries, 0))
		print_paragraph(stdout, "",
				"No battery is configured; gaugerctl probe finds one, and "
				"gaugerctl reload takes it up.");
	FOREACH_NODE (battery, batteries) {
		print_battery(battery);
		if (battery->next)
			putchar('\n');
	}
	FOREACH_NODE (battery, node_get(report, "kernel_batteries")) {
		putchar('\n');
		print_battery(battery);
	}
	if (node_at(batteries, 1)) {
		putchar('\n');
		print_headline("Total", node_get(report, "total"));
	}

	if (node_at(node_get(report, "mains"), 0))
		putchar('\n');
	FOREACH_NODE (mains, node_get(report, "mains")) {
		print_styled(STYLE_BOLD, "%-9s  ", node_text(mains, "name"));
		printf("mains %s\n", phrase_mains(mains));
	}

	if (node_number(report, "action_pending") != 0)
		print_notice(STYLE_RED,
			     "The critical action is about to run. Plug in the charger, or "
			     "run: sudo gaugerctl cancel");
	if (text_equal(node_text(report, "upower_name"), "disabled"))
		print_notice(STYLE_DIM,
			     "Desktops do not see these batteries, as upower = no is set.");
	if (advice) {
		print_notice(STYLE_YELLOW, node_text(advice, "problem"));
		takeover_print_remedy(stdout, advice);
	}
}
