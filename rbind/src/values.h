/* Conversions between R's values and the C API's JSON and arrays. */
#ifndef VALUES_H
#define VALUES_H

#define R_NO_REMAP
#include <Rinternals.h>

#include "hyperlat.h"

/* Parses the library's JSON into scalars, lists and named lists. R's own
 * reader of numbers is not correctly rounded, so strtod reads them. */
SEXP parse_json(const char *text);

/* Describes a named list of double or raw arrays, without copying their
 * values. An R array with the dimensions (d, n) is a C array of shape {n, d}.
 * The result lasts until .Call returns. */
hyperlat_array *arrays_from_r(SEXP list);

/* Copies arrays into a named list, likewise with their dimensions reversed. */
SEXP arrays_to_r(const hyperlat_array *arrays, size_t count);

#endif
