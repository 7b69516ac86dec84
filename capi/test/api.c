/* Tests the C API as a C program sees it. */
#define _POSIX_C_SOURCE 200809L

#include <math.h>
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "hyperlat.h"

static atomic_int passed, failed;

#define CHECK(condition) \
    ((condition) ? (void)(passed += 1) : (void)(failed += printf("line %d: %s\n", __LINE__, #condition) > 0))

#define TORUS "{\"type\":\"box\",\"lower\":[0],\"upper\":[100],\"periodic\":true}"
#define PATTERN "{\"points\":{\"$array\":\"x\"},\"window\":" TORUS "}"

static double sites[100];
static const hyperlat_array lattice = {"x", sites, HYPERLAT_FLOAT64, 2, {100, 1}};

/* Each site has 4 others within 2.5, and the estimate divides by N(N - 1). */
static void *test_values(void *unused) {
    for (int round = 0; round < 50; round++) {
        hyperlat_job job = hyperlat_start("k_function", "{\"r\":[2.5],\"pattern\":" PATTERN "}", &lattice, 1);
        const char *json = "";
        const hyperlat_array *arrays = NULL;
        size_t count = 0;
        double k = 0;
        CHECK(hyperlat_wait(job, -1, NULL) == HYPERLAT_OK);
        hyperlat_result(job, &json, &arrays, &count);
        for (size_t i = 0; i < count; i++)
            if (strcmp(arrays[i].name, "value") == 0)
                k = *(const double *)arrays[i].data;
        CHECK(fabs(k - 400.0 / 99) < 1e-12 && strstr(json, "\"value\":{\"$array\":\"value\"}"));
        CHECK(*hyperlat_error(job) == 0 && hyperlat_free(job) == HYPERLAT_OK);
    }
    return unused;
}

static void test_threads(void) {
    pthread_t threads[4];
    for (int i = 0; i < 4; i++)
        pthread_create(&threads[i], NULL, test_values, NULL);
    for (int i = 0; i < 4; i++)
        pthread_join(threads[i], NULL);
}

static int fails(hyperlat_job job, int status, const char *words) {
    int as_expected = hyperlat_wait(job, -1, NULL) == status && strstr(hyperlat_error(job), words);
    if (!as_expected)
        printf("got: %s\n", hyperlat_error(job));
    hyperlat_free(job);
    return as_expected;
}

static void test_errors(void) {
    const int input = HYPERLAT_ERROR_INPUT;
    CHECK(fails(hyperlat_start(NULL, NULL, NULL, 0), input, "k_function"));
    CHECK(fails(hyperlat_start("k_function", "{", NULL, 0), input, "JSON"));
    CHECK(fails(hyperlat_start("k_function", "{\"pattern\":" PATTERN "}", NULL, 0), input, "not passed"));
    CHECK(fails(hyperlat_start("k_function", "{}", NULL, 1), input, "announced"));
    const hyperlat_array bad[] = {
        {"x", NULL, HYPERLAT_FLOAT64, 1, {3}},  {"x", sites, 9, 1, {3}},
        {"x", sites, HYPERLAT_FLOAT64, 5, {3}}, {"x", sites, HYPERLAT_FLOAT64, 2, {-1, -1}},
        {"x", (char *)sites + 1, HYPERLAT_FLOAT64, 1, {3}},
    };
    for (size_t i = 0; i < sizeof bad / sizeof *bad; i++)
        CHECK(fails(hyperlat_start("k_function", "{}", &bad[i], 1), input, "the array \"x\""));
    CHECK(fails(hyperlat_start("sample", "{\"model\":{\"type\":\"poisson\",\"dim\":1,\"intensity\":1e10},\"window\":" TORUS "}", NULL, 0),
                HYPERLAT_ERROR_MEMORY, "HYPERLAT_MAX_MEMORY"));
    CHECK(fails(hyperlat_start("read", "{\"path\":\"no-such-file.csv\"}", NULL, 0), HYPERLAT_ERROR_FILE, "no-such-file.csv"));

    hyperlat_job job = hyperlat_start("k_function", NULL, NULL, 0);
    CHECK(hyperlat_free(job) == HYPERLAT_OK && hyperlat_free(job) == HYPERLAT_ERROR_HANDLE);
    CHECK(fails(job, HYPERLAT_ERROR_HANDLE, "no such job"));
}

static hyperlat_job start_long_job(void) {
    return hyperlat_start("envelope_test",
                          "{\"nsim\":9999,\"pattern\":" PATTERN ",\"model\":{\"type\":\"poisson\",\"dim\":1,\"intensity\":1}}",
                          &lattice, 1);
}

static void test_progress_and_cancel(void) {
    hyperlat_job job = start_long_job();
    hyperlat_progress progress = {0};
    while (hyperlat_wait(job, 0, &progress) == HYPERLAT_RUNNING && progress.total != 9999) {}
    CHECK(progress.total == 9999 && progress.stage[0]);
    CHECK(hyperlat_cancel(job) == HYPERLAT_OK);
    CHECK(fails(job, HYPERLAT_ERROR_CANCELLED, "cancel"));
    CHECK(hyperlat_free(start_long_job()) == HYPERLAT_OK);
}

static void test_fork(void) {
    fflush(stdout);
    if (fork() == 0)
        _exit(!fails(start_long_job(), HYPERLAT_ERROR_FORKED, "forked"));
    int status = -1;
    wait(&status);
    CHECK(status == 0);
}

/* A signal that the host blocks must stay pending: none of Go's threads may take it. */
static void test_signals_stay_with_the_host(void) {
    sigset_t interrupt, before;
    sigemptyset(&interrupt);
    sigaddset(&interrupt, SIGINT);
    pthread_sigmask(SIG_BLOCK, &interrupt, &before);
    CHECK(!sigismember(&before, SIGINT));
    kill(getpid(), SIGINT);
    nanosleep(&(struct timespec){0, 50000000}, NULL);
    CHECK(sigtimedwait(&interrupt, NULL, &(struct timespec){0, 0}) == SIGINT);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
}

int main(void) {
    for (int i = 0; i < 100; i++)
        sites[i] = i;
    int major, minor, patch;
    CHECK(sscanf(hyperlat_version(), "%d.%d.%d", &major, &minor, &patch) == 3);
    test_threads();
    test_errors();
    test_progress_and_cancel();
    test_fork();
    test_signals_stay_with_the_host();
    printf("capi: %d passed, %d failed\n", passed, failed);
    return failed != 0;
}
