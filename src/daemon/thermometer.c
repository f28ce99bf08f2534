#include "daemon/thermometer.h"

#include <stdlib.h>
#include <string.h>

#include "base/file.h"
#include "base/log.h"
#include "chips/reading.h"

#define COLDEST_MC (LOWEST_TEMPERATURE_DC * MILLI / DEGREE)
#define HOTTEST_MC (HIGHEST_TEMPERATURE_DC * MILLI / DEGREE)

int32_t thermometer_read(const struct battery_config *config, bool *failing)
{
	char line[32] = "", *end;
	int r = file_read_line(config->temperature_file, line, sizeof(line));
	long millidegrees = strtol(line, &end, 10);
	bool valid = r == 0 && end != line && !*end && millidegrees >= COLDEST_MC &&
		     millidegrees <= HOTTEST_MC;

	if (!valid && !*failing)
		log_warning("%s: no temperature from %s (%s); it should hold millidegrees Celsius, "
			    "from -40000 to 100000",
			    config->name, config->temperature_file,
			    r < 0 ? strerror(-r) : "it holds something else");
	*failing = !valid;
	return valid ? divide_rounded(millidegrees, MILLI / DEGREE) : UNSET;
}
