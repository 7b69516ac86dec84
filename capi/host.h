/* What the library does for the sake of the process that loads it. Not public. */
#ifndef HYPERLAT_HOST_H
#define HYPERLAT_HOST_H

#include <stdbool.h>
#include <stddef.h>

#ifdef _WIN32
typedef int host_signals;
#define HOST_PRIVATE
#else
#include <signal.h>
typedef sigset_t host_signals;
#define HOST_PRIVATE __attribute__((visibility("hidden")))
#endif

/* Tells whether this process is a fork of the one that loaded the library. */
HOST_PRIVATE bool host_forked(void);

/* A handler without SA_ONSTACK would overrun the small stack that Go code runs on.
 * So a thread holds its signals while it is in Go, and Go's own threads always do. */
HOST_PRIVATE host_signals host_hold_signals(void);
HOST_PRIVATE void host_release_signals(host_signals before);

/* Adds SA_ONSTACK to the handlers of the signals that Go's threads refuse to block. */
HOST_PRIVATE void host_secure_handlers(void);

/* Undoes Go's raising of the limit on open files, which breaks hosts that use select. */
HOST_PRIVATE void host_restore_file_limit(void);

/* Copies an environment variable as it is now, or "" if it is not set. */
HOST_PRIVATE void host_setting(const char *name, char *value, size_t size);

#endif
