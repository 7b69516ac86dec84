#include "remote.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

extern char **environ;

static helper idle;

/* A helper has the environment of its start, so one with other settings is not reused. */
static void describe_settings(char *text, size_t size) {
    const char *threads = getenv("HYPERLAT_THREADS"), *memory = getenv("HYPERLAT_MAX_MEMORY"), *simd = getenv("HYPERLAT_SIMD");
    snprintf(text, size, "%s\n%s\n%s", threads ? threads : "", memory ? memory : "", simd ? simd : "");
}

static helper spawn(const char *program, const char *library) {
    int ends[2];
    if (socketpair(AF_UNIX, SOCK_STREAM, 0, ends) != 0)
        return (helper){0};
    fcntl(ends[0], F_SETFD, FD_CLOEXEC);
#ifdef SO_NOSIGPIPE
    for (int i = 0, on = 1; i < 2; i++)
        setsockopt(ends[i], SOL_SOCKET, SO_NOSIGPIPE, &on, sizeof on);
#endif
    posix_spawn_file_actions_t files;
    posix_spawn_file_actions_init(&files);
    posix_spawn_file_actions_adddup2(&files, ends[1], STDIN_FILENO);
    posix_spawn_file_actions_addopen(&files, STDOUT_FILENO, "/dev/null", O_WRONLY, 0);
    /* In a process group of its own, it leaves Ctrl-C to its owner. */
    posix_spawnattr_t attributes;
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP);

    helper h = {.owner = getpid(), .socket = ends[0]};
    describe_settings(h.settings, sizeof h.settings);
    char *arguments[] = {(char *)program, (char *)library, NULL};
    int failure = posix_spawn(&h.pid, program, &files, &attributes, arguments, environ);
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&files);
    close(ends[1]);
    if (failure) {
        close(ends[0]);
        errno = failure;
        return (helper){0};
    }
    return h;
}

helper helper_take(const char *program, const char *library) {
    helper h = idle;
    idle = (helper){0};
    /* An idle helper is silent, so a readable socket means that it has died. */
    struct pollfd ended = {.fd = h.socket, .events = POLLIN};
    char settings[sizeof h.settings];
    describe_settings(settings, sizeof settings);
    if (h.pid && h.owner == getpid() && strcmp(settings, h.settings) == 0 && poll(&ended, 1, 0) == 0)
        return h;
    helper_return(&h, false);
    return spawn(program, library);
}

void helper_return(helper *h, bool reusable) {
    bool ours = h->owner == getpid(); /* A further fork inherits its parent's. */
    if (h->pid && ours && reusable && !idle.pid) {
        idle = *h;
    } else if (h->pid) {
        if (ours) {
            shutdown(h->socket, SHUT_RDWR);
            while (waitpid(h->pid, NULL, 0) < 0 && errno == EINTR)
                continue;
        }
        close(h->socket);
    }
    *h = (helper){0};
}
