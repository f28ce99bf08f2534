dist_man_MANS += man/gaugerd-profile.5
dist_man_MANS += man/gaugerd-state.5
dist_man_MANS += man/gaugerd-sim.1
dist_man_MANS += man/gaugerctl.1
dist_man_MANS += man/gaugerd.conf.5
dist_man_MANS += man/gaugerd-chips.7
dist_man_MANS += man/gaugerd-dbus.5
dist_man_MANS += man/gaugerd.8
