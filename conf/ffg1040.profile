# A vendor profile for the FFG1040, to be filled in from the vendor's FFG1040 Users Reference
# Manual. It is empty because none of this is public. See gaugerd-profile(5).
#
# Uncomment the sections that you need, and replace each capital word:
#   REG        a register, such as 0x40
#   HIGH:LOW   its bits, 15 to 0; one bit needs no colon, and a whole register no brackets
#   VALUE      what they hold; for a BIT, the value that means yes
# Then run `gaugerd --check`, which names whatever is missing.

# To start a cold gauge. Needs 0x42 and the algorithm words in [words]. `stop` is optional.
#[start]
#part_id = 0x0F[HIGH:LOW] = VALUE
#start = 0x00[HIGH:LOW] = VALUE
#running = 0x01[HIGH:LOW] = VALUE
#stop = 0x00[HIGH:LOW] = VALUE

# To recover a gauge that has stopped. Each is optional.
#[power]
#active = 0x00[HIGH:LOW] = VALUE
#hibernating = REG[HIGH:LOW] = VALUE
#reset = REG[HIGH:LOW] = VALUE
#shutdown = 0x00[HIGH:LOW] = VALUE

# FG_CONFIG. Each is optional.
#[config]
#temperature_die = 0x40[HIGH:LOW] = VALUE
#temperature_thermistor = 0x40[HIGH:LOW] = VALUE
#temperature_host = 0x40[HIGH:LOW] = VALUE
#alarms_on_usoc = 0x40[HIGH:LOW] = VALUE
#captive_restore = 0x40[BIT] = VALUE
#inactivity_timer = 0x40[BIT] = VALUE

# FG_RUNTIME_INPUT_CONFIG. Each is optional.
#[inputs]
#charger_present = 0x5D[BIT] = VALUE
#battery_present = 0x5D[BIT] = VALUE

# FG_STATUS, for `gaugerctl status`. Each is optional.
#[status]
#charger_present = 0x5F[BIT] = VALUE
#battery_present = 0x5F[BIT] = VALUE
#discharging = 0x5F[BIT] = VALUE
#low_voltage = 0x5F[BIT] = VALUE
#over_temperature = 0x5F[BIT] = VALUE
#under_temperature = 0x5F[BIT] = VALUE
#zero_soc = 0x5F[BIT] = VALUE
#low_soc = 0x5F[BIT] = VALUE
#high_soc = 0x5F[BIT] = VALUE
#almost_full = 0x5F[BIT] = VALUE
#limit_check = 0x5F[BIT] = VALUE
#state = 0x5F[HIGH:LOW]

# For pack_monitor = relay or autonomous. `setup` and `go` are optional.
#[relay]
#address = REG[HIGH:LOW]
#register = REG[HIGH:LOW]
#read = REG[HIGH:LOW] = VALUE
#write = REG[HIGH:LOW] = VALUE
#setup = REG[HIGH:LOW] = VALUE
#go = REG[HIGH:LOW] = VALUE
#write_first = REG[HIGH:LOW]
#write_second = REG[HIGH:LOW]
#read_first = REG[HIGH:LOW]
#read_second = REG[HIGH:LOW]
#done = REG[HIGH:LOW] = VALUE
#ok = REG[HIGH:LOW] = VALUE

# For pack_monitor = autonomous. Needs [relay], and 0x4C and 0x4D in [words].
#[autonomous]
#start = REG[HIGH:LOW] = VALUE
#stop = REG[HIGH:LOW] = VALUE
#polling = REG[HIGH:LOW] = VALUE
#slow_interval = REG[HIGH:LOW] = VALUE
#fast_interval = REG[HIGH:LOW] = VALUE
#temperature_limit = REG[HIGH:LOW] = VALUE
#voltage = REG[HIGH:LOW]
#temperature = REG[HIGH:LOW]
#counts_per_volt = VALUE
#counts_per_degree = VALUE

# Whole registers. Further words on a line go to the registers that follow.
#[words]
# The sense resistor:
#0x42 = WORD
# The thermistor's coefficient, low word first:
#0x46 = WORD WORD
# The pack's alarm voltage, and the voltage from which it is polled fast, in mV:
#0x4C = WORD WORD
# The algorithm words for your cell, in runs of 88, 2, 10, 7, 13 and 4:
#0x75 = WORDS
#0xCE = WORDS
#0xD1 = WORDS
#0xDC = WORDS
#0xE4 = WORDS
#0xF2 = WORDS
