#include "wire.h"

#include <errno.h>
#include <stdint.h>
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

/* Some systems move no more than 2 GB in a call. */
static size_t part_of(size_t size) { return size < 1 << 30 ? size : 1 << 30; }

static bool send_all(int socket, const void *data, size_t size) {
    for (size_t done = 0; done < size;) {
        ssize_t n = send(socket, (const char *)data + done, part_of(size - done), MSG_NOSIGNAL);
        if (n > 0)
            done += (size_t)n;
        else if (n == 0 || errno != EINTR)
            return false;
    }
    return true;
}

static bool receive_all(int socket, void *data, size_t size) {
    for (size_t done = 0; done < size;) {
        ssize_t n = recv(socket, (char *)data + done, part_of(size - done), 0);
        if (n > 0)
            done += (size_t)n;
        else if (n == 0 || errno != EINTR)
            return false;
    }
    return true;
}

/* A block is its size and then its bytes. */
static bool put(int socket, const void *data, size_t size) {
    return send_all(socket, &size, sizeof size) && send_all(socket, data, size);
}

static bool put_string(int socket, const char *text) { return put(socket, text, strlen(text)); }

/* Returns a block with a zero byte after it, or NULL. */
static void *get(int socket) {
    size_t size;
    char *data = receive_all(socket, &size, sizeof size) ? calloc(size + 1, 1) : NULL;
    if (data && !receive_all(socket, data, size)) {
        free(data);
        return NULL;
    }
    return data;
}

bool wire_send(int socket, const message *m) {
    bool ok = send_all(socket, m, sizeof *m) && put_string(socket, m->folder) &&
              put_string(socket, m->operation) && put_string(socket, m->text);
    for (size_t i = 0; ok && i < m->count; i++) {
        const hyperlat_array *a = &m->arrays[i];
        ok = send_all(socket, a, sizeof *a) && put_string(socket, a->name) &&
             put(socket, a->data, array_length(a) * (a->type == HYPERLAT_BOOL ? 1 : 8));
    }
    return ok;
}

bool wire_receive(int socket, message *m) {
    message head; /* Its pointers are the sender's. */
    *m = (message){0};
    if (!receive_all(socket, &head, sizeof head))
        return false;
    hyperlat_array *arrays = calloc(head.count + 1, sizeof *arrays);
    *m = (message){.status = head.status, .progress = head.progress, .arrays = arrays};
    if (!arrays || !(m->folder = get(socket)) || !(m->operation = get(socket)) || !(m->text = get(socket)))
        return false;
    while (m->count < head.count) {
        hyperlat_array *a = &arrays[m->count];
        if (!receive_all(socket, a, sizeof *a))
            return false;
        m->count++;
        a->data = NULL;
        if (!(a->name = get(socket)) || !(a->data = get(socket)))
            return false;
    }
    return true;
}

/* A received message owns what its const pointers lead to. */
static void release(const void *block) { free((void *)(uintptr_t)block); }

void wire_release(message *m) {
    for (size_t i = 0; i < m->count; i++) {
        release(m->arrays[i].name);
        release(m->arrays[i].data);
    }
    release(m->arrays);
    release(m->folder);
    release(m->operation);
    release(m->text);
    *m = (message){0};
}
