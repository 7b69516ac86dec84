/* Runs operations for a forked R process, in which the Go runtime is dead.
 * Standard input is a socket to that process. The helper ends when the socket
 * closes, so it cannot outlive its owner. */
#include <dirent.h>
#include <stdlib.h>
#include <unistd.h>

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
    hyperlat_job job = hyperlat_start(request->operation, request->text, request->arrays, request->count);
    bool heard;
    do {
        reply.status = hyperlat_wait(job, 0.1, &reply.progress);
        if (reply.status == HYPERLAT_OK)
            hyperlat_result(job, &reply.text, &reply.arrays, &reply.count);
        else if (reply.status != HYPERLAT_RUNNING)
            reply.text = hyperlat_error(job);
        heard = wire_send(STDIN_FILENO, &reply);
    } while (heard && reply.status == HYPERLAT_RUNNING);
    hyperlat_free(job);
    return heard;
}

int main(void) {
    close_inherited();
    message request;
    while (wire_receive(STDIN_FILENO, &request) && serve(&request))
        wire_release(&request);
    return 0;
}
