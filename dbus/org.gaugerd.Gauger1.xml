<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE node PUBLIC "-//freedesktop//DTD D-BUS Object Introspection 1.0//EN"
  "http://www.freedesktop.org/standards/dbus/1.0/introspect.dtd">

<node>
  <!-- At /org/gaugerd/Gauger1, which is also an ObjectManager. The methods are for root only. -->
  <interface name="org.gaugerd.Gauger1">
    <!-- Fails with org.gaugerd.Gauger1.Error.Config, a line per fault, and then changes nothing. -->
    <method name="Reload"/>
    <!-- Calls off a critical action that is waiting out its delay. -->
    <method name="CancelAction">
      <arg name="was_pending" type="b" direction="out"/>
    </method>

    <property name="Version" type="s" access="read"/>
    <!-- What has become of the name org.freedesktop.UPower: owned, queued or disabled. -->
    <property name="UPowerName" type="s" access="read"/>
    <property name="ActionPending" type="b" access="read"/>
  </interface>
</node>
