dist_dbuspolicy_DATA = dbus/org.gaugerd.Gauger1.conf

dbusservicedir = $(datadir)/dbus-1/system-services
dist_dbusservice_DATA = dbus/org.gaugerd.Gauger1.service

dbusinterfacedir = $(datadir)/dbus-1/interfaces
dist_dbusinterface_DATA = dbus/org.gaugerd.Gauger1.xml dbus/org.gaugerd.Gauger1.Battery.xml

# Not installed: the upower package has files of these names.
EXTRA_DIST += dbus/org.freedesktop.UPower.xml dbus/org.freedesktop.UPower.Device.xml
