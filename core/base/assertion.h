// Assertions, for our own mistakes only: nothing that a user or a damaged file does may trip one.
//
// They are on where GEODESIC_ASSERTIONS is defined, as in the sanitizer and fuzz builds. Elsewhere the
// condition is compiled, so that it cannot rot, but never evaluated.
#ifndef GEODESIC_ASSERTION_H
#define GEODESIC_ASSERTION_H

#ifdef GEODESIC_ASSERTIONS
#undef NDEBUG
#include <assert.h>
#define ASSERT(condition) assert(condition)
#else
#define ASSERT(condition) ((void)(0 && (condition)))
#endif

#endif
