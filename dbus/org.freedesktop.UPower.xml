<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE node PUBLIC "-//freedesktop//DTD D-BUS Object Introspection 1.0//EN"
  "http://www.freedesktop.org/standards/dbus/1.0/introspect.dtd">

<node>
  <!-- UPower's interface as gaugerd serves it, at /org/freedesktop/UPower. -->
  <interface name="org.freedesktop.UPower">
    <method name="EnumerateDevices">
      <arg name="devices" type="ao" direction="out"/>
    </method>
    <method name="EnumerateKbdBacklights">
      <arg name="devices" type="ao" direction="out"/>
    </method>
    <method name="GetDisplayDevice">
      <arg name="device" type="o" direction="out"/>
    </method>
    <method name="GetCriticalAction">
      <arg name="action" type="s" direction="out"/>
    </method>

    <signal name="DeviceAdded">
      <arg name="device" type="o"/>
    </signal>
    <signal name="DeviceRemoved">
      <arg name="device" type="o"/>
    </signal>

    <property name="DaemonVersion" type="s" access="read"/>
    <property name="OnBattery" type="b" access="read"/>
    <property name="LidIsClosed" type="b" access="read"/>
    <property name="LidIsPresent" type="b" access="read"/>
  </interface>
</node>
