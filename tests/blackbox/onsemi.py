"""What the tests of the LC709203F and the LC709204F share. The numbers are the datasheets'."""

import pytest

both_chips = pytest.mark.parametrize("model", ["lc709203f", "lc709204f"])

BEFORE_RSOC, INITIAL_RSOC, TEMPERATURE, VOLTAGE, APA, APT = 0x04, 0x07, 0x08, 0x09, 0x0B, 0x0C
RSOC, ITE, PROFILE, RSOC_ALARM, VOLTAGE_ALARM = 0x0D, 0x0F, 0x12, 0x13, 0x14
MODE, THERMISTORS = 0x15, 0x16
OPERATE, SLEEP = 1, 2

# The LC709204F alone has these.
TIME_TO_EMPTY, TIME_TO_FULL, CYCLE_COUNT, STATUS = 0x03, 0x05, 0x17, 0x19
TERMINATION_RATE, EMPTY_VOLTAGE, ITE_OFFSET = 0x1C, 0x1D, 0x1E
RUN_TIME, RSOC_SUM, LOG_EXTREMES = 0x24, 0x28, range(0x2A, 0x2E)
