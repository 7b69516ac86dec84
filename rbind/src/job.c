/* The .Call routines: start a job, wait for it, read it and free it. They run
 * on R's thread, and Go never calls back into R. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/time.h>
#include <unistd.h>

#include "library.h"
#include "remote.h"
#include "values.h"
#include "wire.h"

#include <R_ext/Rdynload.h>

typedef struct job {
    hyperlat_job handle; /* If it runs in this process. */
    helper helper;       /* If it does not. */
    message state;
    bool lost; /* The helper has gone. */
} job;

/* Rprof's handler puts itself back after each tick without SA_ONSTACK, and Go's
 * threads cannot block its signal. So while it runs, the helper does the work. */
static bool profiling(void) {
    struct itimerval timer;
    return getitimer(ITIMER_PROF, &timer) == 0 && timerisset(&timer.it_interval);
}

static job *job_of(SEXP pointer) {
    job *j = R_ExternalPtrAddr(pointer);
    if (!j)
        Rf_error("the job has been freed");
    return j;
}

/* Stops the job if it is running. */
static void finalize(SEXP pointer) {
    job *j = R_ExternalPtrAddr(pointer);
    if (!j)
        return;
    R_ClearExternalPtr(pointer);
    if (j->helper.pid) {
        helper_return(&j->helper, !j->lost && j->state.status != HYPERLAT_RUNNING);
        wire_release(&j->state);
    } else if (j->handle) {
        go.free(j->handle);
    }
    free(j);
}

static SEXP job_free(SEXP pointer) {
    finalize(pointer);
    return R_NilValue;
}

/* The pointer that it returns keeps the arrays alive while Go reads them. */
static SEXP job_start(SEXP operation, SEXP options, SEXP arrays, SEXP library_file, SEXP program) {
    message request = {
        .operation = CHAR(STRING_ELT(operation, 0)),
        .text = CHAR(STRING_ELT(options, 0)),
        .arrays = arrays_from_r(arrays),
        .count = Rf_length(arrays),
    };
    SEXP pointer = PROTECT(R_MakeExternalPtr(NULL, R_NilValue, arrays));
    R_RegisterCFinalizer(pointer, finalize);
    job *j = calloc(1, sizeof *j);
    if (!j)
        Rf_error("there is no memory left for a job");
    R_SetExternalPtrAddr(pointer, j);
    j->state.status = HYPERLAT_RUNNING;

    const char *library_path = Rf_translateChar(STRING_ELT(library_file, 0));
    if (!profiling()) {
        const char *problem = library_load(library_path);
        if (problem)
            Rf_error("hyperlat's library did not load: %s", problem);
        j->handle = go.start(request.operation, request.text, request.arrays, request.count);
    }
    if (!j->handle) { /* A forked process gets none. */
        const char *path = Rf_translateChar(STRING_ELT(program, 0));
        j->helper = helper_take(path, library_path);
        if (!j->helper.pid)
            Rf_error("a forked or profiled process needs the helper %s, which did not start: %s", path, strerror(errno));
        char *folder = getcwd(NULL, 0);
        request.folder = folder ? folder : "";
        j->lost = !wire_send(j->helper.socket, &request);
        free(folder);
    }
    UNPROTECT(1);
    return pointer;
}

/* Brings a job's state up to date, in about a tenth of a second at most. */
static void update(job *j) {
    message *m = &j->state;
    if (j->helper.pid) {
        wire_release(m);
        j->lost = j->lost || !wire_receive(j->helper.socket, m);
        if (j->lost)
            m->status = HYPERLAT_ERROR_FORKED;
        return;
    }
    m->status = go.wait(j->handle, 0.1, &m->progress);
    if (m->status == HYPERLAT_OK)
        go.result(j->handle, &m->text, &m->arrays, &m->count);
    else if (m->status != HYPERLAT_RUNNING)
        m->text = go.error(j->handle);
}

/* Returns the status with the progress, the error, or the value and its arrays. */
static SEXP job_wait(SEXP pointer) {
    job *j = job_of(pointer);
    update(j);
    R_CheckUserInterrupt();
    const message *m = &j->state;
    const char *names[] = {"status", "stage", "done", "total", "error", "value", "arrays", ""};
    SEXP state = PROTECT(Rf_mkNamed(VECSXP, names));
    SET_VECTOR_ELT(state, 0, Rf_ScalarInteger(m->status));
    if (m->status == HYPERLAT_RUNNING) {
        SET_VECTOR_ELT(state, 1, Rf_ScalarString(Rf_mkCharCE(m->progress.stage, CE_UTF8)));
        SET_VECTOR_ELT(state, 2, Rf_ScalarReal((double)m->progress.done));
        SET_VECTOR_ELT(state, 3, Rf_ScalarReal((double)m->progress.total));
    } else if (m->status == HYPERLAT_OK) {
        SET_VECTOR_ELT(state, 5, parse_json(m->text));
        SET_VECTOR_ELT(state, 6, arrays_to_r(m->arrays, m->count));
    } else {
        const char *text = j->lost ? "hyperlat's helper process ended early, perhaps killed for lack of "
                                     "memory; try again, or use a cluster from parallel::makeCluster"
                                   : m->text;
        SET_VECTOR_ELT(state, 4, Rf_ScalarString(Rf_mkCharCE(text, CE_UTF8)));
    }
    UNPROTECT(1);
    return state;
}

void R_init_hyperlat(DllInfo *dll) {
    static const R_CallMethodDef routines[] = {
        {"job_start", (DL_FUNC)&job_start, 5},
        {"job_wait", (DL_FUNC)&job_wait, 1},
        {"job_free", (DL_FUNC)&job_free, 1},
        {NULL, NULL, 0},
    };
    R_registerRoutines(dll, NULL, routines, NULL, NULL);
    R_useDynamicSymbols(dll, FALSE);
    R_forceSymbols(dll, TRUE);
}
