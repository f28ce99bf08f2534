<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE node PUBLIC "-//freedesktop//DTD D-BUS Object Introspection 1.0//EN"
  "http://www.freedesktop.org/standards/dbus/1.0/introspect.dtd">

<node>
  <!--
    At /org/gaugerd/Gauger1/battery/NAME, for every configured battery. The methods are for root
    only, and reply when they are done.
  -->
  <interface name="org.gaugerd.Gauger1.Battery">
    <!-- Has the gauge estimate the charge afresh from the cell's voltage. -->
    <method name="Recalibrate"/>
    <!-- The same, from a chosen voltage: now, power-on, or sample-1 to sample-4. -->
    <method name="RecalibrateFrom">
      <arg name="source" type="s" direction="in"/>
    </method>
    <!-- Writes the learned state and the history to disk now. -->
    <method name="Save"/>
    <!-- Drops what was learned, after the cell has been replaced. -->
    <method name="Forget"/>
    <!-- Drops only what discharges have taught gaugerd. The history and the chip's state stay. -->
    <method name="ForgetLearned"/>
    <!-- Lets the next discharge run until the board loses power, to learn its cut-off voltage. -->
    <method name="Calibrate"/>
    <method name="CancelCalibration"/>
    <!-- For each register: chip, address, value, name and meaning. -->
    <method name="ReadRegisters">
      <arg name="registers" type="a(syqss)" direction="out"/>
    </method>

    <signal name="Alarm">
      <arg name="name" type="s"/>
      <arg name="active" type="b"/>
    </signal>

    <property name="Name" type="s" access="read"/>
    <property name="Chip" type="s" access="read"/>
    <property name="Bus" type="s" access="read"/>
    <property name="Address" type="q" access="read"/>
    <!-- Its org.freedesktop.UPower.Device object, or / before the first reading. -->
    <property name="Device" type="o" access="read"/>
    <!-- starting, running, silent, absent, needs-profile or fault. -->
    <property name="Status" type="s" access="read"/>
    <!-- The cause and the remedy, in a sentence. -->
    <property name="StatusDetail" type="s" access="read"/>
    <!-- Amperes, positive when charging. -->
    <property name="Current" type="d" access="read"/>
    <property name="CurrentIsMeasured" type="b" access="read"/>
    <!-- The active ones, such as voltage-low. -->
    <property name="Alarms" type="as" access="read"/>
    <!-- What the user should know or mend, each in whole sentences. -->
    <property name="Notices" type="as" access="read"/>
    <!-- All else that the chip reports, decoded, and what gaugerd has learned of the battery. -->
    <property name="Details" type="a{sv}" access="read"/>
    <property name="Counters" type="a{st}" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="false"/>
    </property>
  </interface>
</node>
