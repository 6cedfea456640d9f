// All that C11 does not define: the builtins, attributes and vector code of gcc and clang.
#ifndef GEODESIC_PLATFORM_H
#define GEODESIC_PLATFORM_H

#include "core/base/assertion.h"

#include <stddef.h>
#include <stdint.h>

#ifdef __SSE2__
#include <emmintrin.h>
#endif

// A function that only prefetches needs this too: the compiler would otherwise drop the call as having no
// effect.
#define ALWAYS_INLINE inline __attribute__((always_inline))
#define NEVER_INLINE __attribute__((noinline))
#if defined(_WIN32) && !defined(SQLITE_CORE)
#define EXPORTED __attribute__((dllexport))
#else
#define EXPORTED __attribute__((visibility("default")))
#endif
// The positions of the format and of its first argument, from 1.
#define PRINTF_LIKE(format_at, first_at) __attribute__((format(printf, format_at, first_at)))

// The host's allocator promises only 8-byte alignment.
__extension__ typedef __int128 Wide __attribute__((aligned(8)));
__extension__ typedef unsigned __int128 UnsignedWide;
_Static_assert(_Alignof(struct { Wide field; }) == 8, "clang for Windows needs -mno-ms-bitfields");

// In bytes, at most. What threads write often is kept this far from all else.
#define CACHE_LINE 128

// Any address will do, even one that may not be read.
static ALWAYS_INLINE void prefetch(const void *address) { __builtin_prefetch(address); }

// So many bytes on, which may be past the end.
static ALWAYS_INLINE void prefetch_past(const void *address, uintptr_t bytes) {
  prefetch((const void *)((uintptr_t)address + bytes)); // NOLINT(performance-no-int-to-ptr)
}

// So many cache lines from there on.
static ALWAYS_INLINE void lines_prefetch(const void *address, uintptr_t lines) {
  for (uintptr_t i = 0; i < lines; i++)
    prefetch_past(address, 64 * i);
}

// The position of a set bit, from 0.
static inline uint32_t lowest_bit(uint64_t bits) {
  ASSERT(bits != 0);
  return (uint32_t)__builtin_ctzll(bits);
}

static inline uint32_t highest_bit(uint64_t bits) {
  ASSERT(bits != 0);
  return 63 - (uint32_t)__builtin_clzll(bits);
}

static inline int bit_parity(uint64_t bits) { return __builtin_parityll(bits); }

static inline uint32_t bytes_reversed(uint32_t word) { return __builtin_bswap32(word); }

// ---- Vectors of four floats, with C's arithmetic and comparisons in each lane

#define LANES ((size_t)4)

// These two may be read from an array of any type, at any multiple of four bytes.
typedef float AliasedFloat __attribute__((may_alias));
typedef float Lanes __attribute__((vector_size(16), aligned(4), may_alias));
typedef int32_t LaneMask __attribute__((vector_size(16)));

// Bit i is the sign of lane i.
static inline uint64_t sign_bits(LaneMask lanes) {
#ifdef __SSE2__
  return (uint64_t)_mm_movemask_ps((__m128)lanes);
#else
  LaneMask bits = (lanes < 0) & (LaneMask){1, 2, 4, 8};
  return (uint64_t)(bits[0] | bits[1] | bits[2] | bits[3]);
#endif
}

static inline Lanes lanes_of(LaneMask integers) { return __builtin_convertvector(integers, Lanes); }

// Of integers.
static inline LaneMask lanes_lesser(LaneMask a, LaneMask b) { return b ^ ((a ^ b) & (a < b)); }

// These two require numbers.
static inline Lanes lanes_max(Lanes a, Lanes b) {
#ifdef __SSE2__
  return (Lanes)_mm_max_ps((__m128)a, (__m128)b);
#else
  return (Lanes)((LaneMask)b ^ (((LaneMask)a ^ (LaneMask)b) & (a > b)));
#endif
}

static inline float greatest_lane(Lanes lanes) {
  lanes = lanes_max(lanes, (Lanes){lanes[2], lanes[3], lanes[0], lanes[1]});
  return lanes_max(lanes, (Lanes){lanes[1], lanes[0], lanes[3], lanes[2]})[0];
}

static inline Lanes lanes_abs(Lanes lanes) { return (Lanes)((LaneMask)lanes & INT32_MAX); }

// ---- Vectors of two doubles

typedef double DoublePair __attribute__((vector_size(16), aligned(8)));
typedef int64_t PairMask __attribute__((vector_size(16)));

// A short loop over an array of them, unrolled so that they stay in registers.
#define EACH_PAIR(i, count)                                                                                  \
  _Pragma("GCC unroll 8") for (int i = 0; i < (count); i++) // NOLINT(bugprone-macro-parentheses): a name

static inline DoublePair pair_choose(PairMask mask, DoublePair if_set, DoublePair if_clear) {
  return (DoublePair)((mask & (PairMask)if_set) | (~mask & (PairMask)if_clear));
}

static inline DoublePair pair_min(DoublePair a, DoublePair b) {
#ifdef __SSE2__
  return _mm_min_pd(a, b);
#else
  return pair_choose(a < b, a, b);
#endif
}

#endif
