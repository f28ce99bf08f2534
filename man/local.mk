dist_man_MANS += man/gaugerd-profile.5
