#include "wire.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>

#ifndef MSG_NOSIGNAL
#define MSG_NOSIGNAL 0 /* remote.c sets SO_NOSIGPIPE in its place. */
#endif

size_t array_length(const hyperlat_array *a) {
    size_t n = 1;
    for (int i = 0; i < a->ndim; i++)
        n *= (size_t)a->shape[i];
    return n;
}

static bool transfer(int socket, const void *data, size_t size, bool sending) {
    for (char *at = (char *)data; size > 0;) {
        size_t part = size < 1 << 30 ? size : 1 << 30;
        ssize_t n = sending ? send(socket, at, part, MSG_NOSIGNAL) : recv(socket, at, part, 0);
        if (n < 0 && errno == EINTR)
            continue;
        if (n <= 0)
            return false;
        at += n;
        size -= (size_t)n;
    }
    return true;
}

/* A block is its size and then its bytes. */
static bool put(int socket, const void *data, size_t size) {
    return transfer(socket, &size, sizeof size, true) && transfer(socket, data, size, true);
}

static bool put_string(int socket, const char *text) { return put(socket, text, strlen(text)); }

/* Returns a block with a zero byte after it, or NULL. */
static void *get(int socket) {
    size_t size;
    char *data = transfer(socket, &size, sizeof size, false) ? calloc(size + 1, 1) : NULL;
    if (data && !transfer(socket, data, size, false)) {
        free(data);
        return NULL;
    }
    return data;
}

bool wire_send(int socket, const message *m) {
    bool ok = transfer(socket, m, sizeof *m, true) && put_string(socket, m->folder) &&
              put_string(socket, m->operation) && put_string(socket, m->text);
    for (size_t i = 0; ok && i < m->count; i++) {
        const hyperlat_array *a = &m->arrays[i];
        ok = transfer(socket, a, sizeof *a, true) && put_string(socket, a->name) &&
             put(socket, a->data, array_length(a) * (a->type == HYPERLAT_BOOL ? 1 : 8));
    }
    return ok;
}

bool wire_receive(int socket, message *m) {
    message head; /* Its pointers are the sender's. */
    *m = (message){0};
    if (!transfer(socket, &head, sizeof head, false))
        return false;
    hyperlat_array *arrays = calloc(head.count + 1, sizeof *arrays);
    *m = (message){.status = head.status, .progress = head.progress, .arrays = arrays};
    if (!arrays || !(m->folder = get(socket)) || !(m->operation = get(socket)) || !(m->text = get(socket)))
        return false;
    while (m->count < head.count) {
        hyperlat_array *a = &arrays[m->count];
        if (!transfer(socket, a, sizeof *a, false))
            return false;
        m->count++;
        a->data = NULL;
        if (!(a->name = get(socket)) || !(a->data = get(socket)))
            return false;
    }
    return true;
}

void wire_release(message *m) {
    for (size_t i = 0; i < m->count; i++) {
        free((void *)m->arrays[i].name);
        free((void *)m->arrays[i].data);
    }
    free((void *)m->arrays);
    free((void *)m->folder);
    free((void *)m->operation);
    free((void *)m->text);
    *m = (message){0};
}
