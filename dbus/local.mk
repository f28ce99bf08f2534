dist_dbuspolicy_DATA = dbus/org.gaugerd.Gauger1.conf

dbusservicedir = $(datadir)/dbus-1/system-services
dist_dbusservice_DATA = dbus/org.gaugerd.Gauger1.service
