/* Helper processes, which do the work of a child forked after Go was loaded,
 * and of a process under Rprof. */
#ifndef REMOTE_H
#define REMOTE_H

#include <stdbool.h>
#include <sys/types.h>

/* The zero value is no helper. */
typedef struct helper {
    pid_t pid, owner;
    int socket;
    char settings[128];
} helper;

/* Returns the idle helper, or starts the program with that library. On failure it sets errno. */
helper helper_take(const char *program, const char *library);

/* Keeps a helper for the next call if it is reusable, and otherwise stops it. */
void helper_return(helper *h, bool reusable);

#endif
