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
from .balance cimport Spread, overlap, spread
from .centres cimport pick_centre
from .evening cimport even_out
from .fleet cimport fill_empty_routes, resize, route_to_refill
from .local_archive cimport LocalArchive, wants
from .modes cimport choose_all_modes, choose_edited_modes
from .penalties cimport Penalties
from .recreate cimport recreate
from .routes cimport OldRoute, Routes, change, commit, undo
from .ruin cimport ruin
from .totals cimport Route, workload
from .trimming cimport trim
from .trips cimport TripSplitter, move_trip
from .two_opt cimport two_opt
from .vehicles cimport change_vehicle

cdef enum:
    STAGE = 256  # the effort between two adjustments of the temperature and the penalties
    SLOW_TO_COPY = 1000  # tasks. Beyond this, a stage keeps one plan at most
    SPARE_TYPES = 8  # for cost alone, a spare route is opened for each of so many vehicle types
    RARE_MOVE = 16  # one step in so many moves a whole trip, and one ruin changes a vehicle
    EVENING = 8  # where there is a window, one step in so many is for the routes far outside it

cdef double STEERING_RATE = 0.03
cdef double HIGHEST_PENALTY = 1e18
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
    double overlap_penalty
    double shift_penalty
    index_t part
    double feasible_share
    double least_load_penalty
    bint opens_routes


@cython.final
cdef class Annealer:
    cdef Problem problem
    cdef Neighbours near
    cdef Routes plan
    cdef LocalArchive archive
    cdef Trimmer trimmer
    cdef TripSplitter splitter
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
        self.splitter = TripSplitter(self.plan)
        self.archive = LocalArchive(near.problem.size)
        self.tour = np.empty(near.problem.size, dtype=np.int32)
        self.marks = np.empty(near.problem.size, dtype=np.uint16)

    def run(self, genes, bytes marks, subproblem, const double[:, ::1] known not None, rng_t seed):
        check(subproblem)
        read_genes(genes, self.tour)
        read_marks(marks, self.marks)
        if not 0 <= subproblem.part <= self.problem.size:
            raise ValueError("a part cannot have more tasks than there are")
        self.archive.begin(known)
        self.subproblem, self.rng = subproblem._asdict(), seed
        if self.tour.shape[0] == 0:
            empty = [], b"", 0, 0.0, 0, 0, 0, 0
            return empty, [empty], subproblem.load_penalty
        with nogil:
            self.prepare()
            self.anneal()
            self.plan.store(&self.tour[0], &self.marks[0])
        cdef Spread figures = spread(self.plan)
        last = as_genes(self.tour), as_marks(self.marks), self.plan.cost, figures.balance
        last += overlap(self.plan), figures.longest, self.plan.overload, self.plan.overtime
        return last, self.archive.plans(), self.penalties.load

    def workloads(self, genes, bytes marks):
        read_genes(genes, self.tour)
        read_marks(marks, self.marks)
        if self.tour.shape[0] == 0:
            return []
        self.plan.load(&self.tour[0], &self.marks[0], self.problem.size)
        self.penalties = Penalties(0, 0, 0, 0, 1, 0, 0, self.problem.balance_of, NULL)
        self.split_all_routes()
        cdef index_t route
        return [
            workload(&self.plan.routes[route], self.problem.balance_of)
            for route in range(self.plan.count)
            if self.plan.routes[route].size
        ]

    cdef void prepare(self) noexcept nogil:
        cdef index_t more_routes = self.subproblem.more_routes
        if more_routes == 1 and not self.subproblem.first_window_penalty:
            more_routes = min(self.problem.type_count, SPARE_TYPES)
        self.plan.load(&self.tour[0], &self.marks[0], self.subproblem.part or self.problem.size)
        if self.subproblem.part and not (more_routes or self.subproblem.opens_routes):
            self.plan.give_up_spares()
        resize(self.plan, more_routes, &self.rng)
        self.set_penalties()
        self.plan.hole_count = self.trimming_effort = 0
        self.split_all_routes()
        recreate(self.plan, self.near, &self.penalties, INFINITY, &self.rng)
        commit(self.plan)
        if self.problem.uses_all:
            fill_empty_routes(self.plan, &self.rng)
        self.split_all_routes()
        choose_all_modes(self.plan)
        commit(self.plan)
        self.offer()

    cdef void set_penalties(self) noexcept nogil:
        cdef const Subproblem* goal = &self.subproblem
        self.penalties = Penalties(
            goal.low, goal.high, 0, 0, goal.load_penalty, 0, 0, self.problem.balance_of, NULL
        )
        self.penalties.overlap = goal.overlap_penalty * self.problem.is_compact
        self.shift_penalty = goal.shift_penalty * self.problem.has_shift
        cdef double shift = self.problem.types[0].shift
        if not self.problem.is_plain:
            self.penalties.types = &self.problem.types[0]
        elif goal.first_window_penalty and goal.high < shift:
            self.shift_penalty = 0
        elif self.problem.has_shift:  # as the top of the window, it costs the hot loops nothing
            self.penalties.low, self.penalties.high = min(goal.low, shift), shift
        self.set_window_penalty(goal.first_window_penalty)

    cdef void split_all_routes(self) noexcept nogil:
        cdef index_t route
        for route in range(self.plan.count if self.plan.has_trips else 0):
            self.splitter.split(&self.penalties, route)
            commit(self.plan)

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
        if not goal.part:
            self.trim_plan()
            self.offer()

    cdef inline void set_window_penalty(self, double rate) noexcept nogil:
        self.penalties.under = min(rate, self.subproblem.most_under_penalty)
        if self.problem.is_plain:
            self.penalties.over = max(rate, self.shift_penalty)
        else:
            self.penalties.over, self.penalties.late = rate, self.shift_penalty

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
        cdef double lack = self.subproblem.feasible_share - within_capacity
        self.penalties.load *= 1 + STEERING_RATE * lack
        # Bounded, so that a long spell on one side of the capacity is soon recovered from.
        cdef double lowest = temperature / (self.problem.capacity + 1.0)
        lowest = max(lowest, self.subproblem.least_load_penalty)
        self.penalties.load = min(max(self.penalties.load, lowest), HIGHEST_PENALTY)

    cdef void steer_shift_penalty(self, double within_shift) noexcept nogil:
        """Each anneal finds it afresh, so it moves fast."""
        cdef double rate = self.shift_penalty * 0.9
        if within_shift < 0.5:
            rate = (self.penalties.over if self.problem.is_plain else self.penalties.late) * 1.3
        self.shift_penalty = min(max(rate, LOWEST_SHIFT_PENALTY), HIGHEST_PENALTY)

    cdef inline bint step(self, double allowed) noexcept nogil:
        """Edit the plan. True if its value rose by no more than `allowed`."""
        if not self.move(allowed):
            return False
        if self.plan.has_trips:
            self.split_edited_routes()
            if change(self.plan, &self.penalties, &self.penalties) > allowed:
                return False
        if self.problem.uses_all and route_to_refill(self.plan) != NONE:
            return False
        if self.problem.allows_padding or not self.subproblem.trims_each_step:
            return True
        self.trim_step()
        return change(self.plan, &self.penalties, &self.penalties) <= allowed

    cdef inline bint move(self, double allowed) noexcept nogil:
        if self.plan.has_trips and below(&self.rng, RARE_MOVE) == 0:
            return move_trip(self.plan, &self.rng)
        if self.penalties.over and below(&self.rng, EVENING) == 0:
            return even_out(
                self.plan, &self.penalties, allowed, self.subproblem.opens_routes, &self.rng
            )
        if uniform(&self.rng) <= self.subproblem.two_opt_share:
            return two_opt(self.plan, self.near, &self.penalties, allowed, &self.rng)
        cdef index_t centre = pick_centre(self.plan, self.near, &self.penalties, &self.rng)
        ruin(self.plan, self.near, centre, &self.rng)
        if self.problem.type_count > 1 and below(&self.rng, RARE_MOVE) == 0:
            change_vehicle(self.plan, self.plan.old_routes[0].index, &self.rng)
        if not recreate(self.plan, self.near, &self.penalties, allowed, &self.rng):
            return False
        if not self.problem.has_choices:
            return True
        choose_edited_modes(self.plan)
        return change(self.plan, &self.penalties, &self.penalties) <= allowed

    cdef void split_edited_routes(self) noexcept nogil:
        cdef index_t number
        for number in range(self.plan.old_route_count):
            self.splitter.split(&self.penalties, self.plan.old_routes[number].index)
        if self.problem.has_choices:
            choose_edited_modes(self.plan)

    cdef void trim_step(self) noexcept nogil:
        cdef index_t number
        cdef const OldRoute* old
        cdef const Route* route
        for number in range(self.plan.old_route_count):
            old = &self.plan.old_routes[number]
            route = &self.plan.routes[old.index]
            if route.cost != old.route.cost or route.room != old.route.room:
                trim(self.trimmer, self.plan, old.index, True)
                self.trimming_effort += effort_to_trim(route.size)

    cdef void trim_plan(self) noexcept nogil:
        cdef index_t route
        if not self.problem.allows_padding:
            for route in range(self.plan.count):
                trim(self.trimmer, self.plan, route, False)
            commit(self.plan)
            self.trimming_effort += 2 * effort_to_trim(self.plan.task_count // self.plan.count)

    cdef inline bint offer(self) noexcept nogil:
        """True if the plan was kept. One that may not be padded is trimmed first."""
        if self.subproblem.part or not wants(self.archive, self.plan):
            return False
        self.trim_plan()
        if not wants(self.archive, self.plan):
            return False
        self.archive.keep(self.plan)
        return True


cdef int check(subproblem) except -1:
    """A NaN would leave a task without a best gap."""
    if not all(abs(value) <= HIGHEST_PENALTY for value in subproblem):
        raise ValueError(f"a subproblem must be finite: {subproblem}")
    if min(subproblem.load_penalty, subproblem.first_temperature, subproblem.last_temperature) <= 0:
        raise ValueError(f"the load penalty and the temperatures must be above 0: {subproblem}")
    if any([getattr(subproblem, name) < 0 for name in subproblem._fields if "penalty" in name]):
        raise ValueError(f"a penalty must not be negative: {subproblem}")
    return 0


cdef inline long long effort_to_trim(long long tasks) noexcept nogil:
    return tasks * tasks // 8


cdef inline double between(double first, double last, double share) noexcept nogil:
    return min(first * pow(last / first, share), HIGHEST_PENALTY) if first else 0
