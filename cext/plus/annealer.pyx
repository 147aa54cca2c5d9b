"""Simulated annealing over ruin and recreate, for one subproblem: one part of the front."""

import numpy as np

cimport cython
from libc.math cimport INFINITY, log, pow

from ..common.genes cimport as_genes, as_marks, read_genes, read_marks
from ..common.neighbours cimport Neighbours
from ..common.problem cimport Problem
from ..common.rng cimport below, rng_t, uniform
from ..common.typedefs cimport NONE, index_t, mark_t
from ..padding.trimmer cimport Trimmer
from .balance cimport Spread, spread
from .fleet cimport fill_empty_routes, resize, route_to_refill
from .local_archive cimport LocalArchive, wants
from .modes cimport choose_all_modes, choose_edited_modes
from .penalties cimport Penalties
from .recreate cimport recreate
from .routes cimport MANY_ROUTES, OldRoute, Route, Routes, change, commit, depot_of, undo
from .ruin cimport ruin
from .trimming cimport trim, trim_quickly
from .two_opt cimport two_opt

cdef enum:
    STAGE = 256  # the effort between two adjustments of the temperature and the penalties
    SLOW_TO_COPY = 1000  # tasks. Beyond this, a stage keeps one plan at most

cdef double FEASIBLE_SHARE = 0.25  # of the steps: the load penalty is steered towards it
cdef double STEERING_RATE = 0.1
cdef double HIGHEST_PENALTY = 1e18
cdef double FIRST_SHIFT_PENALTY = 2
cdef double LOWEST_SHIFT_PENALTY = 0.01


cdef struct Subproblem:
    long long effort
    double first_temperature
    double last_temperature
    double load_penalty
    double low
    double high
    double first_window_penalty
    double last_window_penalty
    int more_routes
    double two_opt_share
    bint trims_each_step
    double most_under_penalty


@cython.final
cdef class Annealer:
    cdef Problem problem
    cdef Neighbours near
    cdef Routes plan
    cdef LocalArchive archive
    cdef Trimmer trimmer
    cdef index_t[::1] tour
    cdef mark_t[::1] marks
    cdef Subproblem subproblem
    cdef Penalties penalties
    cdef double shift_penalty
    cdef long long trimming_effort  # it shortens the anneal, so that its time stays bounded
    cdef rng_t rng

    def __cinit__(self, Neighbours near not None):
        self.problem, self.near = near.problem, near
        self.trimmer = None if near.problem.allows_padding else Trimmer(near.problem)
        self.plan = Routes(near.problem)
        self.archive = LocalArchive(near.problem.size)
        self.tour = np.empty(near.problem.size, dtype=np.int32)
        self.marks = np.empty(near.problem.size, dtype=np.uint8)

    def run(self, genes, bytes marks, subproblem, const double[:, ::1] known not None, rng_t seed):
        check(subproblem)
        read_genes(genes, self.tour)
        read_marks(marks, self.marks)
        self.archive.begin(known)
        self.subproblem, self.rng = subproblem._asdict(), seed
        if self.tour.shape[0] == 0:
            return ([], b"", 0, 0.0, 0, 0, 0), [([], b"", 0, 0.0, 0, 0, 0)], subproblem.load_penalty
        with nogil:
            self.prepare()
            self.anneal()
            self.plan.store(&self.tour[0], &self.marks[0])
        cdef Spread figures = spread(self.plan)
        last = as_genes(self.tour), as_marks(self.marks), self.plan.cost
        last += figures.balance, figures.longest, self.plan.overload, self.plan.overtime
        return last, self.archive.plans(), self.penalties.load

    cdef void prepare(self) noexcept nogil:
        cdef const Subproblem* goal = &self.subproblem
        self.plan.load(&self.tour[0], &self.marks[0], self.problem.fleet)
        resize(self.plan, goal.more_routes)
        self.penalties = Penalties(goal.low, goal.high, 0, 0, goal.load_penalty)
        self.shift_penalty = self.trimming_effort = 0
        # The shift is the window's top, unless that is lower: so it costs the hot loops nothing.
        cdef bint has_lower_top = goal.first_window_penalty and goal.high < self.problem.shift
        if self.problem.has_shift and not has_lower_top:
            self.penalties.high = self.problem.shift
            self.penalties.low = min(goal.low, self.penalties.high)
            self.shift_penalty = FIRST_SHIFT_PENALTY
        self.set_window_penalty(goal.first_window_penalty)
        self.plan.hole_count = 0
        recreate(self.plan, self.near, &self.penalties, INFINITY, &self.rng)
        commit(self.plan)
        if self.problem.uses_all:
            fill_empty_routes(self.plan, &self.rng)
        choose_all_modes(self.plan)
        commit(self.plan)
        self.offer()

    cdef void anneal(self) noexcept nogil:
        cdef const Subproblem* goal = &self.subproblem
        cdef long long stage = 0, stages = goal.effort // STAGE
        cdef double share, rate
        while stage < stages:
            share = (stage + 0.5) / stages
            rate = between(goal.first_window_penalty, goal.last_window_penalty, share)
            self.set_window_penalty(rate)
            self.run_stage(between(goal.first_temperature, goal.last_temperature, share))
            stage += 1 + self.trimming_effort // STAGE
            self.trimming_effort %= STAGE
        self.trim_plan()
        self.offer()

    cdef inline void set_window_penalty(self, double rate) noexcept nogil:
        self.penalties.under = min(rate, self.subproblem.most_under_penalty)
        self.penalties.over = max(rate, self.shift_penalty)

    cdef void run_stage(self, double temperature) noexcept nogil:
        cdef index_t steps = 0, within_capacity = 0, within_shift = 0
        cdef bint offering = True
        self.plan.effort = 0
        while self.plan.effort < STAGE:
            if self.step(-temperature * log(uniform(&self.rng))):
                commit(self.plan)
                if offering and self.offer():
                    offering = self.problem.size <= SLOW_TO_COPY
            else:
                undo(self.plan)
            self.plan.effort += 1
            steps += 1
            within_capacity += self.plan.overload == 0
            within_shift += self.plan.overtime == 0
        self.steer_load_penalty(temperature, <double>within_capacity / steps)
        if self.problem.has_shift:
            self.steer_shift_penalty(<double>within_shift / steps)

    cdef void steer_load_penalty(self, double temperature, double within_capacity) noexcept nogil:
        """By the share of the steps that kept within the capacity."""
        self.penalties.load *= 1 + STEERING_RATE * (FEASIBLE_SHARE - within_capacity)
        # Bounded, so that a long spell on one side of the capacity is soon recovered from.
        cdef double lowest = temperature / (self.problem.capacity + 1.0)
        self.penalties.load = min(max(self.penalties.load, lowest), HIGHEST_PENALTY)

    cdef void steer_shift_penalty(self, double within_shift) noexcept nogil:
        """Each anneal finds it afresh, so it moves fast."""
        cdef double rate = self.shift_penalty * 0.9
        if within_shift < 0.5:
            rate = self.penalties.over * 1.3
        self.shift_penalty = min(max(rate, LOWEST_SHIFT_PENALTY), HIGHEST_PENALTY)

    cdef inline bint step(self, double allowed) noexcept nogil:
        """Edit the plan. True if its value rose by no more than `allowed`."""
        if uniform(&self.rng) <= self.subproblem.two_opt_share:
            if not two_opt(self.plan, self.near, &self.penalties, allowed, &self.rng):
                return False
        else:
            ruin(self.plan, self.near, self.pick_centre(), &self.rng)
            if not recreate(self.plan, self.near, &self.penalties, allowed, &self.rng):
                return False
            if self.problem.has_choices:
                choose_edited_modes(self.plan)
                if change(self.plan, &self.penalties, &self.penalties) > allowed:
                    return False
        if self.problem.uses_all and route_to_refill(self.plan) != NONE:
            return False
        if self.problem.allows_padding or not self.subproblem.trims_each_step:
            return True
        self.trim_step()
        return change(self.plan, &self.penalties, &self.penalties) <= allowed

    cdef void trim_step(self) noexcept nogil:
        cdef index_t number
        cdef const OldRoute* old
        cdef const Route* route
        for number in range(self.plan.old_route_count):
            old = &self.plan.old_routes[number]
            route = &self.plan.routes[old.index]
            if route.cost != old.route.cost or route.room != old.route.room:
                trim_quickly(self.trimmer, self.plan, old.index)
                self.trimming_effort += effort_to_trim(route.size)

    cdef void trim_plan(self) noexcept nogil:
        cdef index_t route
        if not self.problem.allows_padding:
            for route in range(self.plan.count):
                trim(self.trimmer, self.plan, route)
            commit(self.plan)
            self.trimming_effort += 2 * effort_to_trim(self.problem.size // self.plan.count)

    cdef inline bint offer(self) noexcept nogil:
        """True if the plan was kept. One that may not be padded is trimmed first."""
        if not wants(self.archive, self.plan):
            return False
        self.trim_plan()
        if not wants(self.archive, self.plan):
            return False
        self.archive.keep(self.plan)
        return True

    cdef inline index_t pick_centre(self) noexcept nogil:
        """Among many routes, the few outside the window would seldom be hit by chance."""
        cdef index_t number, task, _
        cdef const Route* route
        if self.plan.count > MANY_ROUTES and self.penalties.over and below(&self.rng, 2):
            for _ in range(MANY_ROUTES):
                number = below(&self.rng, self.plan.count)
                route = &self.plan.routes[number]
                if route.size and not self.penalties.low <= route.cost <= self.penalties.high:
                    task = depot_of(self.plan, number)
                    for _ in range(1 + below(&self.rng, route.size)):
                        task = self.plan.nodes[task].next
                    return task
        return below(&self.rng, self.problem.size)


cdef int check(subproblem) except -1:
    """A NaN would leave a task without a best gap."""
    if not all(abs(value) <= HIGHEST_PENALTY for value in subproblem):
        raise ValueError(f"a subproblem must be finite: {subproblem}")
    if min(subproblem.load_penalty, subproblem.first_temperature, subproblem.last_temperature) <= 0:
        raise ValueError(f"the load penalty and the temperatures must be above 0: {subproblem}")
    window_penalties = subproblem.first_window_penalty, subproblem.last_window_penalty
    if min(*window_penalties, subproblem.most_under_penalty) < 0:
        raise ValueError(f"a window penalty must not be negative: {subproblem}")
    return 0


cdef inline long long effort_to_trim(long long tasks) noexcept nogil:
    return tasks * tasks // 8


cdef inline double between(double first, double last, double share) noexcept nogil:
    return min(first * pow(last / first, share), HIGHEST_PENALTY) if first else 0
