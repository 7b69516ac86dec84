#include "library.h"

#include <dlfcn.h>
#include <stdbool.h>
#include <sys/mman.h>

library go;

static bool can_map(size_t megabytes, int protection) {
    void *block = mmap(NULL, megabytes << 20, protection, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    return block != MAP_FAILED && munmap(block, megabytes << 20) == 0;
}

/* A runtime that cannot start ends the process. */
static bool has_room(void) { return can_map(1400, PROT_NONE) && can_map(150, PROT_READ | PROT_WRITE); }

const char *library_load(const char *path) {
    if (go.start)
        return NULL;
    if (!has_room())
        return "the process's limit (ulimit -v or -d) leaves no room for the Go runtime, which reserves "
               "1.4 GB of address space, 150 MB of it for data; raise that limit";
    void *handle = dlopen(path, RTLD_NOW | RTLD_LOCAL);
    if (!handle)
        return dlerror();
    library found = {
        dlsym(handle, "hyperlat_version"), dlsym(handle, "hyperlat_start"), dlsym(handle, "hyperlat_wait"),
        dlsym(handle, "hyperlat_result"),  dlsym(handle, "hyperlat_error"), dlsym(handle, "hyperlat_free"),
    };
    if (!found.version || !found.start || !found.wait || !found.result || !found.error || !found.free)
        return "it is not hyperlat's library";
    found.version(); /* It waits for the runtime to start. */
    go = found;
    return NULL;
}
