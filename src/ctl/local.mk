bin_PROGRAMS += src/ctl/gaugerctl
src_ctl_gaugerctl_LDADD = $(GAUGERD_LIBS) -lm
src_ctl_gaugerctl_SOURCES = \
	src/ctl/argument.c src/ctl/argument.h \
	src/ctl/calibrate.c \
	src/ctl/cancel.c \
	src/ctl/client.c src/ctl/client.h \
	src/ctl/command.c src/ctl/command.h \
	src/ctl/direct.c src/ctl/direct.h \
	src/ctl/dump.c \
	src/ctl/events.c src/ctl/events.h \
	src/ctl/forget.c \
	src/ctl/history.c \
	src/ctl/hook.c src/ctl/hook.h \
	src/ctl/json.c src/ctl/json.h \
	src/ctl/main.c \
	src/ctl/node.c src/ctl/node.h \
	src/ctl/node-read.c \
	src/ctl/objects.c src/ctl/objects.h \
	src/ctl/phrase.c src/ctl/phrase.h \
	src/ctl/plot.c src/ctl/plot.h \
	src/ctl/probe.c \
	src/ctl/probe-section.c src/ctl/probe-section.h \
	src/ctl/provision.c src/ctl/provision.h \
	src/ctl/provision-ffg3105.c \
	src/ctl/provision-lc709204f.c \
	src/ctl/recalibrate.c \
	src/ctl/reload.c \
	src/ctl/report.c src/ctl/report.h \
	src/ctl/status.c src/ctl/status.h \
	src/ctl/status-prometheus.c \
	src/ctl/status-text.c \
	src/ctl/status-waybar.c \
	src/ctl/survey.c src/ctl/survey.h \
	src/ctl/takeover.c src/ctl/takeover.h \
	src/ctl/terminal.c src/ctl/terminal.h \
	src/ctl/thermistor.c \
	src/ctl/thermistor-table.c src/ctl/thermistor-table.h \
	src/ctl/watch.c

bashcompletiondir = $(datadir)/bash-completion/completions
dist_bashcompletion_DATA = src/ctl/completion/gaugerctl
