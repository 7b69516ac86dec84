/* Estimates Ripley's K for a square lattice on a torus. After `make library`:
 *
 *     cc -Ibuild capi/example/k_function.c -Lbuild -lhyperlat -Wl,-rpath,build
 */
#include <stdio.h>
#include <string.h>

#include "hyperlat.h"

enum { SIDE = 20 };

int main(void) {
    static double points[SIDE * SIDE][2];
    for (int i = 0; i < SIDE * SIDE; i++) {
        points[i][0] = i / SIDE;
        points[i][1] = i % SIDE;
    }
    const double r[] = {0.5, 1, 1.5, 2};
    const hyperlat_array inputs[] = {
        {"xy", points, HYPERLAT_FLOAT64, 2, {SIDE * SIDE, 2}},
        {"radii", r, HYPERLAT_FLOAT64, 1, {4}},
    };
    const char *options =
        "{\"r\": {\"$array\": \"radii\"},"
        " \"pattern\": {\"points\": {\"$array\": \"xy\"},"
        "   \"window\": {\"type\": \"box\", \"lower\": [0, 0], \"upper\": [20, 20], \"periodic\": true}}}";

    hyperlat_job job = hyperlat_start("k_function", options, inputs, 2);
    hyperlat_progress progress;
    while (hyperlat_wait(job, 0.5, &progress) == HYPERLAT_RUNNING)
        fprintf(stderr, "%s: %lld of %lld\n", progress.stage, (long long)progress.done, (long long)progress.total);

    const hyperlat_array *results;
    size_t count;
    int status = hyperlat_result(job, NULL, &results, &count);
    if (status != HYPERLAT_OK) {
        fprintf(stderr, "%s\n", hyperlat_error(job));
        count = 0;
    }
    for (size_t a = 0; a < count; a++) {
        if (strcmp(results[a].name, "value") != 0)
            continue;
        const double *k = results[a].data;
        for (int64_t i = 0; i < results[a].shape[0]; i++)
            printf("K(%g) = %g\n", r[i], k[i]);
    }
    hyperlat_free(job);
    return status;
}
