"""Padding: what a route would save by serving its own tasks in the best order and directions."""

import numpy as np

cimport cython
from libc.string cimport memcpy

from ..common.features cimport LATENESS
from ..common.memory cimport owned, zeroed
from ..common.problem cimport Ending, Hours, Timing, has
from ..common.rng cimport next_word, rng_t
from ..common.typedefs cimport cost_t
from ..pricing.schedule cimport Schedule, departure, extended, homecoming, prepended
from .held_karp cimport MOST_EXACT
from .visits cimport driving, mode_at, set_ends, stop_at, time_between, timing_at, visit_at

cdef enum:
    REMEMBERED = 1 << 16


@cython.final
cdef class Trimmer:
    def __cinit__(self, Problem problem not None):
        cdef index_t room = 2 * problem.size + 2
        self.problem, self.keeper = problem, Timekeeper(problem)
        self.reorderer, self.held_karp = Reorderer(self.keeper), HeldKarp(self.keeper)
        self.route = owned(<Visit[:room]>zeroed(room, sizeof(Visit)))
        self.trip = owned(<Visit[:room]>zeroed(room, sizeof(Visit)))
        self.known = np.zeros(REMEMBERED, dtype=np.uint64)

    def trimmed(self, tuple codes not None, index_t kind=0, stops=(), index_t ending=0):
        cdef index_t endings = self.problem.endings.shape[1]
        if not (0 <= kind < self.problem.type_count and 0 <= ending < endings):
            raise ValueError("no such vehicle type or ending")
        cdef index_t at, length = read_route(self, codes, kind, dict(stops))
        close_route(self, length, kind, ending)
        before = driving(self.problem, &self.route[0], length).cost
        with nogil:
            self.shorten(length, kind, ending, False)
        better = [
            code_of(self.problem, self.route[at])
            for at in range(1, length + 1)
            if self.route[at].task >= 0
        ]
        return tuple(better), before - driving(self.problem, &self.route[0], length).cost

    cdef bint shorten(
        self, index_t length, index_t kind, index_t ending, bint quickly
    ) noexcept nogil:
        """Trip by trip. `quickly` is by local search alone, which may leave some padding."""
        cdef index_t last, head = 0
        cdef bint improved = False, is_shorter
        close_route(self, length, kind, ending)
        while head < length:
            last = head
            while last < length and self.route[last + 1].task >= 0:
                last += 1
            memcpy(&self.trip[1], &self.route[head + 1], (last - head) * sizeof(Visit))
            set_ends(&self.trip[0], last - head, self.route[head].end, self.route[last + 1].start)
            if has(self.problem, LATENESS):
                frame(self, head, last, length, kind, ending)
            if quickly:
                is_shorter = descend(self, last - head, True)
            else:
                is_shorter = shorten_once(self, last - head)
            if is_shorter:
                memcpy(&self.route[head + 1], &self.trip[1], (last - head) * sizeof(Visit))
            improved |= is_shorter
            # The time that it saves may let an earlier trip be shorter too.
            head = 0 if is_shorter and head and has(self.problem, LATENESS) else last + 1
        return improved


cdef index_t read_route(Trimmer trimmer, tuple codes, index_t kind, dict stops) except -1:
    cdef Problem problem = trimmer.problem
    cdef index_t code, task, length = 0, most = problem.most_modes, row = problem.types[kind].start
    if len(codes) > problem.size:
        raise ValueError("the route has more visits than there are tasks")
    for served, code in enumerate(codes):
        if not 0 <= code < most * problem.size:
            raise ValueError(f"no task has the visit {code}")
        if served in stops:
            if not 0 <= stops[served] < problem.facility_count:
                raise ValueError("no such facility")
            length += 1
            trimmer.route[length] = stop_at(problem, stops[served], row)
        length, task = length + 1, code // most
        trimmer.route[length] = visit_at(problem, task, code % most % problem.modes[task], row)
    return length


cdef inline void close_route(
    Trimmer trimmer, index_t length, index_t kind, index_t ending
) noexcept nogil:
    cdef index_t column = trimmer.problem.endings[kind, ending].column
    set_ends(&trimmer.route[0], length, trimmer.problem.types[kind].start, column)


cdef void frame(
    Trimmer trimmer, index_t head, index_t last, index_t length, index_t kind, index_t ending
) noexcept nogil:
    """Tell the timekeeper what the route does before this trip, and after it."""
    cdef const Hours* hours = &trimmer.problem.types[kind].hours
    cdef const Visit* route = &trimmer.route[0]
    cdef Ending own = trimmer.problem.endings[kind, ending]
    cdef Schedule before = departure(hours), after = homecoming(trimmer.problem, hours, own)
    cdef index_t at
    cdef cost_t drive
    cdef Timing timing
    for at in range(1, head + 1):
        drive = time_between(trimmer.problem, route[at - 1], route[at])
        timing = timing_at(trimmer.problem, route[at])
        before = extended(trimmer.problem, hours, &before, drive, timing)
    for at in range(length, last, -1):
        drive = time_between(trimmer.problem, route[at], route[at + 1])
        timing = timing_at(trimmer.problem, route[at])
        after = prepended(trimmer.problem, hours, timing, drive, &after)
    trimmer.keeper.begin(&trimmer.trip[0], last - head, hours, before, after)


cdef bint descend(Trimmer trimmer, index_t size, bint quickly) noexcept nogil:
    """Until it finds nothing more, so that a trimmed trip has no padding when it is checked."""
    cdef Visit* visits = &trimmer.trip[0]
    cdef bint improved = trimmer.reorderer.improve(visits, size)
    while not quickly and 1 < size <= MOST_EXACT and trimmer.held_karp.improve(visits, size):
        improved = True
        if not has(trimmer.problem, LATENESS):  # then that was the best
            break
        trimmer.reorderer.improve(visits, size)
    return improved and trimmer.reorderer.is_settled


cdef bint shorten_once(Trimmer trimmer, index_t size) noexcept nogil:
    """What is remembered saves time but changes no result, so a run repeats on any thread."""
    cdef uint64_t word = fingerprint(trimmer, size)
    if is_known(trimmer, word) or is_known(trimmer, with_frame(trimmer, word)):
        return False
    cdef bint improved = descend(trimmer, size, False)
    if improved:
        word = fingerprint(trimmer, size)
    if trimmer.keeper.has_refused:
        word = with_frame(trimmer, word)
    trimmer.known[word % REMEMBERED] = word
    return improved


cdef inline bint is_known(Trimmer trimmer, uint64_t word) noexcept nogil:
    return trimmer.known[word % REMEMBERED] == word


cdef inline index_t code_of(Problem problem, Visit visit) noexcept nogil:
    return problem.most_modes * visit.task + mode_at(problem, visit)


cdef inline uint64_t fingerprint(Trimmer trimmer, index_t size) noexcept nogil:
    cdef rng_t word = (<rng_t>trimmer.trip[0].start << 32 | trimmer.trip[0].end) + 1
    word = next_word(&word)
    cdef index_t at
    for at in range(1, size + 1):
        word ^= code_of(trimmer.problem, trimmer.trip[at])
        word = next_word(&word)
    return word


cdef inline uint64_t with_frame(Trimmer trimmer, rng_t word) noexcept nogil:
    """For a trip whose best order depends on the rest of its day."""
    if not has(trimmer.problem, LATENESS):
        return word
    word = mixed(word, trimmer.keeper.hours, sizeof(Hours))
    word = mixed(word, &trimmer.keeper.until[0], sizeof(Schedule))
    return mixed(word, &trimmer.keeper.since[trimmer.keeper.size + 1], sizeof(Schedule))


cdef inline uint64_t mixed(rng_t word, const void* figures, size_t size) noexcept nogil:
    cdef size_t at
    for at in range(size // sizeof(cost_t)):
        word ^= (<const cost_t*>figures)[at]
        word = next_word(&word)
    return word
