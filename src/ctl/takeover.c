#include "ctl/takeover.h"

#include "base/text.h"
#include "ctl/terminal.h"

#define ENABLE "sudo systemctl enable gaugerd"
/* Not "start", which does nothing to a unit that systemd believes to be running. */
#define RESTART "sudo systemctl restart gaugerd"
/* These work from any state, even where "upower" is already an alias of gaugerd. */
#define HAND_OVER "sudo systemctl stop upower", ENABLE, RESTART
#define CHECK "sudo gaugerd --check"
#define JOURNAL "sudo journalctl -e -u gaugerd"

#define REMEDY(...) ((const char *const[]){ __VA_ARGS__, NULL })

PRINTF_LIKE(2, 3)
static struct node *advise(const char *const *remedy, const char *format, ...)
{
	struct node *advice = node_new(NODE_MAP);
	char problem[PARAGRAPH_SIZE];
	va_list arguments;

	va_start(arguments, format);
	text_setv(problem, sizeof(problem), format, arguments);
	va_end(arguments);
	node_set(advice, "problem", node_new_text(problem));

	struct node *commands = node_set(advice, "remedy", node_new(NODE_LIST));
	while (*remedy)
		node_append(commands, node_new_text(*remedy++));
	return advice;
}

/* NULL if there is no systemd. */
static struct node *unit_properties(struct client *client)
{
	struct node *unit = NULL;

	client_call(client, SYSTEMD_NAME, UNIT_PATH, PROPERTIES_INTERFACE, "GetAll", &unit, "s",
		    "");
	return unit;
}

static bool unit_has(const struct node *unit, const char *property, const char *state)
{
	return text_equal(node_text(unit, property), state);
}

struct node *takeover_advise_absent(struct client *client)
{
	AUTO_NODE struct node *unit = unit_properties(client);
	pid_t rival = client_owner_pid(client, UPOWER_NAME);

	if (unit_has(unit, "LoadState", "not-found"))
		return advise(
			REMEDY("sudo systemctl daemon-reload", HAND_OVER),
			"gaugerd is not running, and systemd knows no gaugerd.service. Install "
			"it (the package, or make install), then run:");
	if (unit_has(unit, "LoadState", "masked"))
		return advise(REMEDY("sudo systemctl unmask gaugerd", HAND_OVER),
			      "gaugerd is not running: its service is masked. To start it:");
	if (rival > 0 && node_number(unit, "MainPID") == rival)
		return advise(REMEDY(HAND_OVER),
			      "gaugerd is not running, although systemd shows it as active: it was "
			      "enabled while upowerd ran, so systemd takes upowerd for it. To hand "
			      "over:");
	if (unit_has(unit, "ActiveState", "failed") || unit_has(unit, "SubState", "auto-restart"))
		return advise(
			REMEDY(CHECK, JOURNAL, RESTART),
			"gaugerd is not running: its service has failed. To see why, and to start "
			"it again:");
	if (unit_has(unit, "ActiveState", "activating"))
		return advise(
			REMEDY(JOURNAL),
			"gaugerd is still starting. If that takes more than a few seconds, see:");
	if (rival > 0)
		return advise(REMEDY(HAND_OVER),
			      "gaugerd is not running, and upowerd holds the name " UPOWER_NAME
			      ". To hand over:");
	return advise(REMEDY("sudo systemctl enable --now gaugerd"),
		      "gaugerd is not running. To start it, now and at every boot:");
}

struct node *takeover_advise_running(struct client *client, const char *upower_name)
{
	if (text_equal(upower_name, "queued"))
		return advise(REMEDY(HAND_OVER),
			      "upowerd (process %d) still holds the name " UPOWER_NAME
			      ", so desktops do not see these batteries. To hand over:",
			      (int)client_owner_pid(client, UPOWER_NAME));
	if (!text_equal(upower_name, "owned"))
		return NULL;

	AUTO_NODE struct node *unit = unit_properties(client);

	if (unit_has(unit, "ActiveState", "active") && unit_has(unit, "UnitFileState", "disabled"))
		return advise(REMEDY(ENABLE),
			      "gaugerd's service is not enabled, so it will not run "
			      "after the next boot. To keep it:");
	return NULL;
}

void takeover_print_remedy(FILE *out, const struct node *advice)
{
	FOREACH_NODE (command, node_get(advice, "remedy"))
		fprintf(out, "  %s\n", command->text);
}
