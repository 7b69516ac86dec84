/* hyperlat: regular and hyperuniform point patterns. The C API.
 *
 * All work is done by named operations. Start one with JSON options and named
 * arrays, wait for it, read its result as JSON and named arrays, and free it:
 *
 *     hyperlat_job job = hyperlat_start("k_function", options, arrays, 1);
 *     if (hyperlat_wait(job, -1, NULL) == HYPERLAT_OK)
 *         hyperlat_result(job, &json, &results, &count);
 *     else
 *         puts(hyperlat_error(job));
 *     hyperlat_free(job);
 *
 * docs/operations.md lists them, and docs/c-api.md their JSON. No result
 * depends on an earlier job. Every function may be called from any thread.
 * Strings are UTF-8. Do not unload the library: it holds a Go runtime.
 */
#ifndef HYPERLAT_H
#define HYPERLAT_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The state of a job. Later versions may add errors, all above 0. */
enum hyperlat_status {
    HYPERLAT_RUNNING = -1,
    HYPERLAT_OK = 0,
    HYPERLAT_ERROR_INPUT = 1,       /* The data or options are not valid. */
    HYPERLAT_ERROR_MEMORY = 2,      /* The work would exceed HYPERLAT_MAX_MEMORY. */
    HYPERLAT_ERROR_UNSUPPORTED = 3, /* There is no answer, such as unknown theory. */
    HYPERLAT_ERROR_FILE = 4,        /* The system could not read or write a file. */
    HYPERLAT_ERROR_CANCELLED = 5,   /* hyperlat_cancel stopped the job. */
    HYPERLAT_ERROR_HANDLE = 6,      /* No such job, or it was freed. */
    HYPERLAT_ERROR_FORKED = 7,      /* The process was forked after loading the library. */
    HYPERLAT_ERROR_INTERNAL = 8     /* A bug in the library; please report it. */
};

/* The type of an array's values. */
enum hyperlat_type {
    HYPERLAT_FLOAT64 = 1, /* double */
    HYPERLAT_INT64 = 2,   /* int64_t */
    HYPERLAT_BOOL = 3     /* uint8_t, 0 for false */
};

#define HYPERLAT_MAX_NDIM 4

/* A contiguous array, with its last index running fastest: n points in d
 * dimensions have the shape {n, d}. JSON refers to it as {"$array": "name"}. */
typedef struct hyperlat_array {
    const char *name;
    const void *data; /* Aligned for its type; may be NULL if there are no values. */
    int32_t type;     /* A hyperlat_type. */
    int32_t ndim;     /* From 1 to HYPERLAT_MAX_NDIM. */
    int64_t shape[HYPERLAT_MAX_NDIM];
} hyperlat_array;

/* How far the current stage of a job has come. Total is 0 before the first. */
typedef struct hyperlat_progress {
    int64_t done;
    int64_t total;
    char stage[112]; /* A few words, ending in a zero byte. */
} hyperlat_progress;

/* A handle to a job. Handles are never reused. */
typedef uint64_t hyperlat_job;

/* Returns the library's version, such as "0.1.0". The string is static. */
const char *hyperlat_version(void);

/* Starts an operation and returns at once. Options is a JSON object, or NULL
 * for none. Errors, also those of these arguments, come from hyperlat_wait.
 *
 * The strings and the structs are copied. The arrays' data are not: they must
 * stay valid and unchanged until hyperlat_free returns. */
hyperlat_job hyperlat_start(const char *operation, const char *options,
                            const hyperlat_array *arrays, size_t count);

/* Waits for a job to end, for at most the given seconds: 0 only polls, and a
 * negative time waits without limit. Returns a hyperlat_status, and fills
 * *progress unless progress is NULL. */
int hyperlat_wait(hyperlat_job job, double seconds, hyperlat_progress *progress);

/* Asks a job to stop, and returns at once with HYPERLAT_OK, or an error about
 * the handle. The job ends soon after with HYPERLAT_ERROR_CANCELLED, unless it
 * finishes first. It must still be freed. */
int hyperlat_cancel(hyperlat_job job);

/* Returns a job's status without waiting. If that is HYPERLAT_OK, it sets
 * those of *json, *arrays and *count whose pointers are not NULL. What they
 * point to is read-only, and valid until the job is freed. */
int hyperlat_result(hyperlat_job job, const char **json,
                    const hyperlat_array **arrays, size_t *count);

/* Returns the message of a job's error, or "" if it has none. The string is
 * valid until the job is freed. */
const char *hyperlat_error(hyperlat_job job);

/* Cancels a job if it is running, waits for it to stop, and releases it.
 * Returns HYPERLAT_OK, or an error about the handle. */
int hyperlat_free(hyperlat_job job);

#ifdef __cplusplus
}
#endif

#endif
