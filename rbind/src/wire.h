/* The messages between a forked R process and its helper. */
#ifndef WIRE_H
#define WIRE_H

#include <stdbool.h>

#include "hyperlat.h"

/* A request, or a job's state. Its strings are never NULL. */
typedef struct message {
    int status;
    hyperlat_progress progress;
    const char *folder;    /* A request's working directory. */
    const char *operation; /* A request's operation. */
    const char *text;      /* The options, the result or the error. */
    const hyperlat_array *arrays;
    size_t count;
} message;

/* Returns the number of an array's values. */
size_t array_length(const hyperlat_array *a);

/* Both return false if the other end has gone, or memory has run out. */
bool wire_send(int socket, const message *m);
bool wire_receive(int socket, message *m);

/* Frees what wire_receive allocated, also where it failed. */
void wire_release(message *m);

#endif
