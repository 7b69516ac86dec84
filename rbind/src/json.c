/* Reads the JSON that the library writes, which is valid and has no spaces. */
#include <limits.h>
#include <math.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#include "values.h"

static SEXP value(const char **at);

/* Writes the character of a \u escape. Go escapes none beyond U+FFFF. */
static char *unescape_code(const char *digits, char *out) {
    char hex[5] = {0};
    memcpy(hex, digits, 4);
    unsigned long code = strtoul(hex, NULL, 16);
    if (code == 0)
        code = 0xfffd; /* R's strings cannot hold a zero byte. */
    if (code >= 0x800) {
        *out++ = (char)(0xe0 | code >> 12);
        *out++ = (char)(0x80 | (code >> 6 & 0x3f));
    } else if (code >= 0x80) {
        *out++ = (char)(0xc0 | code >> 6);
    }
    *out++ = (char)(code >= 0x80 ? 0x80 | (code & 0x3f) : code);
    return out;
}

static SEXP string(const char **at) {
    static const char letters[] = "bfnrt", controls[] = "\b\f\n\r\t";
    const char *in = *at + 1, *end = in;
    while (*end != '"')
        end += *end == '\\' ? 2 : 1;
    char *text = R_alloc(end - in + 1, 1), *out = text;
    while (in < end) {
        if (*in != '\\') {
            *out++ = *in++;
        } else if (in[1] == 'u') {
            out = unescape_code(in + 2, out);
            in += 6;
        } else {
            const char *letter = strchr(letters, in[1]);
            *out++ = letter ? controls[letter - letters] : in[1];
            in += 2;
        }
    }
    *at = end + 1;
    return Rf_mkCharLenCE(text, (int)(out - text), CE_UTF8);
}

/* A whole number that a double would round, which only a seed is, stays text. */
static SEXP number(const char **at) {
    const char *start = *at;
    char *end;
    double x = strtod(start, &end);
    if (end == start || *end == '.')
        Rf_error("hyperlat cannot read the number at '%.20s'; LC_NUMERIC must be \"C\"", start);
    *at = end;
    bool whole = start + strspn(start, "-0123456789") == end;
    if (whole && fabs(x) >= 0x1p53)
        return Rf_ScalarString(Rf_mkCharLen(start, (int)(end - start)));
    return whole && fabs(x) <= INT_MAX ? Rf_ScalarInteger((int)x) : Rf_ScalarReal(x);
}

static SEXP container(const char **at, bool named) {
    PROTECT_INDEX items_index, names_index;
    SEXP items, names;
    PROTECT_WITH_INDEX(items = Rf_allocVector(VECSXP, 8), &items_index);
    PROTECT_WITH_INDEX(names = Rf_allocVector(STRSXP, 8), &names_index);
    R_xlen_t n = 0;
    for (++*at; **at != '}' && **at != ']'; n++) {
        if (n == XLENGTH(items)) {
            REPROTECT(items = Rf_xlengthgets(items, 2 * n), items_index);
            REPROTECT(names = Rf_xlengthgets(names, 2 * n), names_index);
        }
        if (named) {
            SET_STRING_ELT(names, n, string(at));
            ++*at;
        }
        SET_VECTOR_ELT(items, n, value(at));
        *at += **at == ',';
    }
    ++*at;
    REPROTECT(items = Rf_xlengthgets(items, n), items_index);
    REPROTECT(names = Rf_xlengthgets(names, n), names_index);
    if (named)
        Rf_setAttrib(items, R_NamesSymbol, names);
    UNPROTECT(2);
    return items;
}

static SEXP value(const char **at) {
    switch (**at) {
    case '{':
    case '[':
        return container(at, **at == '{');
    case '"':
        return Rf_ScalarString(string(at));
    case 't':
        *at += strlen("true");
        return Rf_ScalarLogical(TRUE);
    case 'f':
        *at += strlen("false");
        return Rf_ScalarLogical(FALSE);
    case 'n':
        *at += strlen("null");
        return R_NilValue;
    default:
        return number(at);
    }
}

SEXP parse_json(const char *text) { return value(&text); }
