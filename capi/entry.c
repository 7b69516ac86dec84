/* The public entry points. A Go runtime does not survive fork, and a call into
 * it from the child would hang, so each checks in C before it enters Go. */
#include "hyperlat.h"

#include "_cgo_export.h"
#include "host.h"

/* A DLL offers only what is marked. */
#ifdef _WIN32
#define PUBLIC __declspec(dllexport)
#else
#define PUBLIC
#endif

/* Runs a statement that enters Go, unless this process is a fork. */
#define IN_GO(statement)                               \
    do {                                               \
        if (!host_forked()) {                          \
            host_signals before = host_hold_signals(); \
            statement;                                 \
            host_release_signals(before);              \
        }                                              \
    } while (0)

/* The longest that a wait holds the thread's signals, in seconds. */
static const double wait_slice = 0.05;

PUBLIC const char *hyperlat_version(void) {
    static const char *_Atomic version;
    if (!version)
        IN_GO(version = hyperlatGoVersion());
    return version ? version : "";
}

PUBLIC hyperlat_job hyperlat_start(const char *operation, const char *options,
                                   const hyperlat_array *arrays, size_t count) {
    hyperlat_job job = 0;
    host_secure_handlers();
    IN_GO(job = hyperlatGoStart((char *)operation, (char *)options, (hyperlat_array *)arrays, count));
    return job;
}

PUBLIC int hyperlat_wait(hyperlat_job job, double seconds, hyperlat_progress *progress) {
    int status = HYPERLAT_ERROR_FORKED;
    bool endless = seconds < 0;
    do {
        double slice = endless || seconds > wait_slice ? wait_slice : seconds;
        IN_GO(status = hyperlatGoWait(job, slice, progress));
        seconds -= slice;
    } while (status == HYPERLAT_RUNNING && (endless || seconds > 0));
    return status;
}

PUBLIC int hyperlat_cancel(hyperlat_job job) {
    int status = HYPERLAT_ERROR_FORKED;
    IN_GO(status = hyperlatGoCancel(job));
    return status;
}

PUBLIC int hyperlat_result(hyperlat_job job, const char **json,
                           const hyperlat_array **arrays, size_t *count) {
    int status = HYPERLAT_ERROR_FORKED;
    IN_GO(status = hyperlatGoResult(job, (char **)json, (hyperlat_array **)arrays, count));
    return status;
}

PUBLIC const char *hyperlat_error(hyperlat_job job) {
    int status = HYPERLAT_ERROR_FORKED;
    const char *message = NULL;
    IN_GO(status = hyperlatGoError(job, (char **)&message));
    if (status == HYPERLAT_ERROR_FORKED)
        return "this process was forked after it loaded hyperlat, which does not survive a fork; "
               "start a new process, or load the library after forking";
    if (status == HYPERLAT_ERROR_HANDLE)
        return "there is no such job; use the handle from hyperlat_start, before hyperlat_free";
    return message ? message : "";
}

PUBLIC int hyperlat_free(hyperlat_job job) {
    int status = HYPERLAT_ERROR_FORKED;
    IN_GO(status = hyperlatGoFree(job));
    return status;
}
