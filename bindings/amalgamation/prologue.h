// The whole extension in one file, generated from core/ and ext/. It needs gcc or clang, and the headers of
// SQLite 3.40 or later. Its only global symbol is sqlite3_geodesic_init.
//
//     cc -O2 -fPIC -shared geodesic.c -lm -o geodesic.so    a library for SQLite to load
//     cc -O2 -DSQLITE_CORE -c geodesic.c                    an object to link with SQLite: see geodesic.h

// The exact predicates count on each operation being rounded once, as it is written.
#ifdef __FAST_MATH__
#error "geodesic.c gives wrong answers under -ffast-math"
#endif
#ifdef __clang__
#pragma STDC FP_CONTRACT OFF
#elif defined(__FP_FAST_FMA) && !defined(__STRICT_ANSI__)
#pragma GCC optimize("fp-contract=off")
#endif

// A few functions serve only the tests.
#pragma GCC diagnostic ignored "-Wunused-function"
#ifdef __MINGW32__ // whose isnan and isinf convert to float in a branch that is never taken
#pragma GCC diagnostic ignored "-Wfloat-conversion"
#endif

// For madvise. It must come before any header of the system's.
#ifndef _DEFAULT_SOURCE
#define _DEFAULT_SOURCE 1 // NOLINT(bugprone-reserved-identifier)
#endif

#include <sqlite3ext.h>

// The loader's table of routines is private too.
#ifndef SQLITE_CORE
static const sqlite3_api_routines *sqlite3_api;
#undef SQLITE_EXTENSION_INIT1
#define SQLITE_EXTENSION_INIT1
#endif
