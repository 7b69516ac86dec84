/* The Go library, which is loaded on first use. A process that forks before that
 * keeps a working runtime, and one that has no room for it gets an error. */
#ifndef LIBRARY_H
#define LIBRARY_H

#include "hyperlat.h"

typedef struct library {
    __typeof__(hyperlat_version) *version;
    __typeof__(hyperlat_start) *start;
    __typeof__(hyperlat_wait) *wait;
    __typeof__(hyperlat_result) *result;
    __typeof__(hyperlat_error) *error;
    __typeof__(hyperlat_free) *free;
} library;

/* Is all NULL until library_load has succeeded. */
extern library go;

/* Returns NULL, or why the library cannot be loaded. It is never unloaded. */
const char *library_load(const char *path);

#endif
