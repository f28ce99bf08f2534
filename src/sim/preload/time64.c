/* For a 32-bit program that is built with a 64-bit time_t, as gaugerd is. */
#define TIME64
#include "sim/preload/preload.h"

#if __TIMESIZE == 32 && defined(__USE_TIME_BITS64)

#define SYMBOL(name) SYMBOL_##name
#define SYMBOL_clock_gettime "__clock_gettime64"
#define SYMBOL_clock_nanosleep "__clock_nanosleep_time64"
#define SYMBOL_epoll_pwait2 "__epoll_pwait2_time64"
#define SYMBOL_fstat "__fstat64_time64"
#define SYMBOL_ioctl "__ioctl_time64"
#define SYMBOL_lstat "__lstat64_time64"
#define SYMBOL_recvmsg "__recvmsg64"
#define SYMBOL_sendmsg "__sendmsg64"
#define SYMBOL_stat "__stat64_time64"
#define SYMBOL_timerfd_gettime "__timerfd_gettime64"
#define SYMBOL_timerfd_settime "__timerfd_settime64"

#include "sim/preload/sized.c" /* NOLINT(bugprone-suspicious-include) */

#endif
