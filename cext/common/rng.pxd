# SplitMix64 (Steele, Lea and Flood 2014). A stream is one word, so each child can own one.
from libc.stdint cimport uint64_t

from .typedefs cimport index_t

ctypedef uint64_t rng_t


cdef inline void skip(rng_t* rng, uint64_t words) noexcept nogil:
    rng[0] += words * 0x9E3779B97F4A7C15ULL


cdef inline uint64_t next_word(rng_t* rng) noexcept nogil:
    skip(rng, 1)
    cdef uint64_t word = rng[0]
    word = (word ^ (word >> 30)) * 0xBF58476D1CE4E5B9ULL
    word = (word ^ (word >> 27)) * 0x94D049BB133111EBULL
    return word ^ (word >> 31)


cdef inline index_t below(rng_t* rng, index_t bound) noexcept nogil:
    """An integer in [0, bound)."""
    return <index_t>(((next_word(rng) >> 32) * <uint64_t>bound) >> 32)


cdef inline double uniform(rng_t* rng) noexcept nogil:
    """A number in (0, 1], so that its logarithm is finite."""
    return <long long>((next_word(rng) >> 11) + 1) * (1.0 / 9007199254740992.0)


cdef inline index_t draw(rng_t* rng, index_t* items, index_t drawn, index_t count) noexcept nogil:
    """One step of a Fisher-Yates shuffle: move a random undrawn item to `items[drawn]`."""
    cdef index_t pick = drawn + below(rng, count - drawn)
    items[drawn], items[pick] = items[pick], items[drawn]
    return items[drawn]
