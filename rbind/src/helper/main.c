/* Runs operations for a forked R process, in which the Go runtime is dead.
 * Its argument is the Go library, and standard input is a socket to that process.
 * The helper ends when the socket closes, so it cannot outlive its owner. */
#include <dirent.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "library.h"
#include "wire.h"

/* An inherited pipe, such as mclapply's, would stay open for as long as we do. */
static void close_inherited(void) {
    DIR *open_files = opendir("/dev/fd");
    if (!open_files)
        return;
    for (struct dirent *entry; (entry = readdir(open_files));) {
        int fd = atoi(entry->d_name);
        if (fd > STDERR_FILENO && fd != dirfd(open_files))
            close(fd);
    }
    closedir(open_files);
}

/* Sends the progress ten times a second, and then the outcome. */
static bool serve(const message *request) {
    message reply = {.folder = "", .operation = "", .text = ""};
    if (*request->folder && chdir(request->folder) != 0) {
        reply.status = HYPERLAT_ERROR_FILE;
        reply.text = "the helper process cannot enter the working directory; choose another with setwd";
        return wire_send(STDIN_FILENO, &reply);
    }
    hyperlat_job job = go.start(request->operation, request->text, request->arrays, request->count);
    bool heard;
    do {
        reply.status = go.wait(job, 0.1, &reply.progress);
        if (reply.status == HYPERLAT_OK)
            go.result(job, &reply.text, &reply.arrays, &reply.count);
        else if (reply.status != HYPERLAT_RUNNING)
            reply.text = go.error(job);
        heard = wire_send(STDIN_FILENO, &reply);
    } while (heard && reply.status == HYPERLAT_RUNNING);
    go.free(job);
    return heard;
}

int main(int count, char **arguments) {
    /* A starting runtime opens files on a thread of its own, so it is loaded after the closing. */
    close_inherited();
    const char *problem = count == 2 ? library_load(arguments[1]) : "name it as the one argument";
    if (problem) {
        fprintf(stderr, "hyperlat's library did not load: %s\n", problem);
        return 1;
    }
    message request;
    while (wire_receive(STDIN_FILENO, &request) && serve(&request))
        wire_release(&request);
    return 0;
}
