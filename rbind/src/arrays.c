#include <limits.h>
#include <string.h>

#include "values.h"
#include "wire.h"

hyperlat_array *arrays_from_r(SEXP list) {
    hyperlat_array *arrays = (hyperlat_array *)R_alloc(Rf_length(list) + 1, sizeof *arrays);
    for (int i = 0; i < Rf_length(list); i++) {
        SEXP x = VECTOR_ELT(list, i);
        bool flags = TYPEOF(x) == RAWSXP;
        arrays[i] = (hyperlat_array){
            .name = CHAR(STRING_ELT(Rf_getAttrib(list, R_NamesSymbol), i)),
            .data = XLENGTH(x) == 0 ? NULL : flags ? (void *)RAW(x) : (void *)REAL(x),
            .type = flags ? HYPERLAT_BOOL : HYPERLAT_FLOAT64,
            .ndim = 1,
            .shape = {XLENGTH(x)},
        };
        SEXP dim = Rf_getAttrib(x, R_DimSymbol);
        int ndim = Rf_length(dim);
        if (ndim > HYPERLAT_MAX_NDIM)
            Rf_error("an array has %d axes, which is too many", ndim);
        for (int axis = 0; axis < ndim; axis++) {
            arrays[i].ndim = ndim;
            arrays[i].shape[axis] = INTEGER(dim)[ndim - 1 - axis];
        }
    }
    return arrays;
}

/* Returns integers, or doubles if one of them is too large. */
static SEXP whole_numbers(const int64_t *values, size_t n) {
    bool small = true;
    for (size_t i = 0; i < n; i++)
        small = small && values[i] >= -INT_MAX && values[i] <= INT_MAX;
    SEXP x = Rf_allocVector(small ? INTSXP : REALSXP, n);
    for (size_t i = 0; i < n; i++) {
        if (small)
            INTEGER(x)[i] = (int)values[i];
        else
            REAL(x)[i] = (double)values[i];
    }
    return x;
}

static SEXP values_of(const hyperlat_array *a) {
    size_t n = array_length(a);
    if (a->type == HYPERLAT_INT64)
        return whole_numbers(a->data, n);
    SEXP x = Rf_allocVector(a->type == HYPERLAT_BOOL ? LGLSXP : REALSXP, n);
    if (a->type == HYPERLAT_BOOL) {
        int *flags = LOGICAL(x);
        for (size_t i = 0; i < n; i++)
            flags[i] = ((const uint8_t *)a->data)[i] != 0;
    } else if (n > 0) {
        memcpy(REAL(x), a->data, n * sizeof(double));
    }
    return x;
}

SEXP arrays_to_r(const hyperlat_array *arrays, size_t count) {
    SEXP list = PROTECT(Rf_allocVector(VECSXP, count));
    SEXP names = PROTECT(Rf_allocVector(STRSXP, count));
    for (size_t i = 0; i < count; i++) {
        const hyperlat_array *a = &arrays[i];
        SET_STRING_ELT(names, i, Rf_mkCharCE(a->name, CE_UTF8));
        SET_VECTOR_ELT(list, i, values_of(a));
        if (a->ndim > 1) {
            SEXP dim = PROTECT(Rf_allocVector(INTSXP, a->ndim));
            for (int axis = 0; axis < a->ndim; axis++)
                INTEGER(dim)[axis] = (int)a->shape[a->ndim - 1 - axis];
            Rf_setAttrib(VECTOR_ELT(list, i), R_DimSymbol, dim);
            UNPROTECT(1);
        }
    }
    Rf_setAttrib(list, R_NamesSymbol, names);
    UNPROTECT(2);
    return list;
}
