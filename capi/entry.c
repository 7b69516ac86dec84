/* The public entry points. A Go runtime does not survive fork, and a call into
 * it from the child would hang, so each checks in C before it enters Go. */
#include "hyperlat.h"

#include "_cgo_export.h"

#ifdef _WIN32
static int forked(void) { return 0; }
#else
#include <pthread.h>
#include <signal.h>
#include <unistd.h>

static pid_t loader;
static sigset_t host_mask;

static int forked(void) { return getpid() != loader; }

/* Go's threads inherit the signal mask that holds while its runtime starts,
 * which is between these two constructors. Blocking the host's signals there
 * keeps its handlers, such as R's for Ctrl-C, off Go's threads and their small
 * stacks. */
__attribute__((constructor(101))) static void before_go_starts(void) {
    static const int signals[] = {SIGINT, SIGTERM, SIGHUP, SIGALRM, SIGUSR1, SIGUSR2, SIGWINCH};
    sigset_t blocked;
    sigemptyset(&blocked);
    for (size_t i = 0; i < sizeof signals / sizeof *signals; i++)
        sigaddset(&blocked, signals[i]);
    pthread_sigmask(SIG_BLOCK, &blocked, &host_mask);
    loader = getpid();
}

__attribute__((constructor)) static void after_go_starts(void) {
    pthread_sigmask(SIG_SETMASK, &host_mask, NULL);
}
#endif

const char *hyperlat_version(void) {
    static const char *_Atomic version;
    if (!version && !forked())
        version = hyperlatGoVersion();
    return version ? version : "";
}

hyperlat_job hyperlat_start(const char *operation, const char *options,
                            const hyperlat_array *arrays, size_t count) {
    if (forked())
        return 0;
    return hyperlatGoStart((char *)operation, (char *)options, (hyperlat_array *)arrays, count);
}

int hyperlat_wait(hyperlat_job job, double seconds, hyperlat_progress *progress) {
    return forked() ? HYPERLAT_ERROR_FORKED : hyperlatGoWait(job, seconds, progress);
}

int hyperlat_cancel(hyperlat_job job) {
    return forked() ? HYPERLAT_ERROR_FORKED : hyperlatGoCancel(job);
}

int hyperlat_result(hyperlat_job job, const char **json,
                    const hyperlat_array **arrays, size_t *count) {
    if (forked())
        return HYPERLAT_ERROR_FORKED;
    return hyperlatGoResult(job, (char **)json, (hyperlat_array **)arrays, count);
}

const char *hyperlat_error(hyperlat_job job) {
    if (forked())
        return "this process was forked after it loaded hyperlat, which does not survive a fork; "
               "start a new process, or load the library after forking";
    const char *message = NULL;
    if (hyperlatGoError(job, (char **)&message) == HYPERLAT_ERROR_HANDLE)
        return "there is no such job; use the handle from hyperlat_start, before hyperlat_free";
    return message ? message : "";
}

int hyperlat_free(hyperlat_job job) {
    return forked() ? HYPERLAT_ERROR_FORKED : hyperlatGoFree(job);
}
