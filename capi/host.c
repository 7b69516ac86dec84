/* Keeps the Go runtime from disturbing the process that loads it. */
#include "host.h"

#ifdef _WIN32
#include <windows.h>

/* Windows has no fork, and its hosts handle Ctrl-C on a thread of their own. */
bool host_forked(void) { return false; }
host_signals host_hold_signals(void) { return 0; }
void host_release_signals(host_signals before) { (void)before; }
void host_secure_handlers(void) {}
void host_restore_file_limit(void) {}

/* Each C runtime has its own copy of the environment, so this asks the system. */
void host_setting(const char *name, char *value, size_t size) {
    DWORD length = GetEnvironmentVariableA(name, value, (DWORD)size);
    if (length == 0 || length >= size)
        value[0] = 0;
}
#else
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <unistd.h>

static pid_t loader;
static host_signals mask_at_load;
static struct sigaction on_broken_pipe;
static struct rlimit open_files;

bool host_forked(void) { return getpid() != loader; }

host_signals host_hold_signals(void) {
    /* Faults cannot wait, and Go preempts its threads with SIGURG. */
    static const int needed[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGTRAP, SIGABRT, SIGSYS, SIGURG};
    sigset_t held, before;
    sigfillset(&held);
    for (size_t i = 0; i < sizeof needed / sizeof *needed; i++)
        sigdelset(&held, needed[i]);
    pthread_sigmask(SIG_BLOCK, &held, &before);
    return before;
}

void host_release_signals(host_signals before) { pthread_sigmask(SIG_SETMASK, &before, NULL); }

void host_secure_handlers(void) {
    static const int never_blocked[] = {SIGPROF, SIGCHLD};
    for (size_t i = 0; i < sizeof never_blocked / sizeof *never_blocked; i++) {
        struct sigaction action;
        sigaction(never_blocked[i], NULL, &action);
        if (action.sa_handler != SIG_DFL && action.sa_handler != SIG_IGN && !(action.sa_flags & SA_ONSTACK)) {
            action.sa_flags |= SA_ONSTACK;
            sigaction(never_blocked[i], &action, NULL);
        }
    }
}

void host_restore_file_limit(void) {
    if (open_files.rlim_cur > 0)
        setrlimit(RLIMIT_NOFILE, &open_files);
}

void host_setting(const char *name, char *value, size_t size) {
    const char *text = getenv(name);
    snprintf(value, size, "%s", text ? text : "");
}

/* Go's runtime starts between these two constructors, and its threads inherit the
 * signal mask that holds then. */
__attribute__((constructor(101))) static void before_go_starts(void) {
    loader = getpid();
    mask_at_load = host_hold_signals();
    sigaction(SIGPIPE, NULL, &on_broken_pipe);
    getrlimit(RLIMIT_NOFILE, &open_files);
}

/* Go would pass SIGPIPE on with all signals blocked, and a handler that does not
 * return, as R's, would leave them so. Go's own threads block it and see EPIPE. */
__attribute__((constructor)) static void after_go_starts(void) {
    sigaction(SIGPIPE, &on_broken_pipe, NULL);
    host_release_signals(mask_at_load);
}
#endif
