"""Simulated annealing over ruin and recreate, aimed at one part of the front."""

import numpy as np

cimport cython
from libc.math cimport INFINITY, log, pow

from .aim cimport Aim
from .balance cimport Spread, spread
from .fleet cimport fill_empty_routes, resize, route_to_refill
from .genes cimport as_genes, as_marks, read_genes, read_marks
from .harvest cimport Harvest, wants
from .neighbours cimport Neighbours
from .padding cimport Trimmer
from .problem cimport Problem
from .reconnect cimport reconnect
from .recreate cimport recreate
from .rng cimport below, rng_t, uniform
from .routes cimport MANY_ROUTES, OldRoute, Route, Routes, change, commit, depot_of, undo
from .ruin cimport ruin
from .typedefs cimport NONE, index_t, mark_t

cdef enum:
    STAGE = 256  # the effort between two adjustments of the temperature and the charges
    SLOW_TO_COPY = 1000  # tasks. Beyond this, a stage keeps one plan at most

cdef double FEASIBLE_SHARE = 0.25  # of the steps: the price of overload is steered towards it
cdef double PRICE_RATE = 0.1
cdef double HIGHEST_PRICE = 1e18
cdef double FIRST_OVERTIME_PRICE = 2
cdef double LOWEST_OVERTIME_PRICE = 0.01


cdef struct Course:
    long long effort
    double first_temperature
    double last_temperature
    double price
    double low
    double high
    double first_pull
    double last_pull
    int more_routes
    double reconnect_share
    bint trims_each_step
    double most_lift


@cython.final
cdef class Annealer:
    cdef Problem problem
    cdef Neighbours near
    cdef Routes plan
    cdef Harvest harvest
    cdef Trimmer trimmer
    cdef index_t[::1] tour
    cdef mark_t[::1] marks
    cdef Course course
    cdef Aim aim
    cdef double overtime_price
    cdef long long trimming_effort  # it shortens the anneal, so that its time stays bounded
    cdef rng_t rng

    def __cinit__(self, Neighbours near not None):
        self.problem, self.near = near.problem, near
        self.trimmer = None if near.problem.allows_padding else Trimmer(near.problem)
        self.plan = Routes(near.problem)
        self.harvest = Harvest(near.problem.size)
        self.tour = np.empty(near.problem.size, dtype=np.int32)
        self.marks = np.empty(near.problem.size, dtype=np.uint8)

    def run(self, genes, bytes marks, course, const double[:, ::1] known not None, rng_t seed):
        check(course)
        read_genes(genes, self.tour)
        read_marks(marks, self.marks)
        self.harvest.begin(known)
        self.course, self.rng = course._asdict(), seed
        if self.tour.shape[0] == 0:
            return ([], b"", 0, 0.0, 0, 0, 0), [([], b"", 0, 0.0, 0, 0, 0)], course.price
        with nogil:
            self.prepare()
            self.anneal()
            self.plan.store(&self.tour[0], &self.marks[0])
        cdef Spread figures = spread(self.plan)
        last = as_genes(self.tour), as_marks(self.marks), self.plan.cost
        last += figures.balance, figures.longest, self.plan.overload, self.plan.overtime
        return last, self.harvest.gathered(), self.aim.price

    cdef void prepare(self) noexcept nogil:
        cdef const Course* course = &self.course
        self.plan.load(&self.tour[0], &self.marks[0], self.problem.fleet)
        resize(self.plan, course.more_routes)
        self.aim = Aim(course.low, course.high, 0, 0, course.price)
        self.overtime_price = self.trimming_effort = 0
        # The shift is the window's top, unless that is lower: so it costs the hot loops nothing.
        if self.problem.has_shift and not (course.first_pull and course.high < self.problem.shift):
            self.aim.high = self.problem.shift
            self.aim.low = min(course.low, self.aim.high)
            self.overtime_price = FIRST_OVERTIME_PRICE
        self.set_pull(course.first_pull)
        self.plan.hole_count = 0
        recreate(self.plan, self.near, &self.aim, INFINITY, &self.rng)
        commit(self.plan)
        if self.problem.uses_all:
            fill_empty_routes(self.plan, &self.rng)
        self.offer()

    cdef void anneal(self) noexcept nogil:
        cdef const Course* course = &self.course
        cdef long long stage = 0, stages = course.effort // STAGE
        cdef double share
        while stage < stages:
            share = (stage + 0.5) / stages
            self.set_pull(between(course.first_pull, course.last_pull, share))
            self.run_stage(between(course.first_temperature, course.last_temperature, share))
            stage += 1 + self.trimming_effort // STAGE
            self.trimming_effort %= STAGE
        self.trim_plan()
        self.offer()

    cdef inline void set_pull(self, double pull) noexcept nogil:
        self.aim.under = min(pull, self.course.most_lift)
        self.aim.over = max(pull, self.overtime_price)

    cdef void run_stage(self, double temperature) noexcept nogil:
        cdef index_t steps = 0, fitting = 0, punctual = 0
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
            fitting += self.plan.overload == 0
            punctual += self.plan.overtime == 0
        self.steer_price(temperature, <double>fitting / steps)
        if self.problem.has_shift:
            self.steer_overtime_price(<double>punctual / steps)

    cdef void steer_price(self, double temperature, double fitting) noexcept nogil:
        """By the share of the steps that kept within the capacity."""
        self.aim.price *= 1 + PRICE_RATE * (FEASIBLE_SHARE - fitting)
        # Bounded, so that a long spell on one side of the capacity is soon recovered from.
        cdef double lowest = temperature / (self.problem.capacity + 1.0)
        self.aim.price = min(max(self.aim.price, lowest), HIGHEST_PRICE)

    cdef void steer_overtime_price(self, double punctual) noexcept nogil:
        """Each anneal finds it afresh, so it moves fast."""
        cdef double price = self.aim.over * 1.3 if punctual < 0.5 else self.overtime_price * 0.9
        self.overtime_price = min(max(price, LOWEST_OVERTIME_PRICE), HIGHEST_PRICE)

    cdef inline bint step(self, double allowed) noexcept nogil:
        """Edit the plan. True if its value rose by no more than `allowed`."""
        if uniform(&self.rng) <= self.course.reconnect_share:
            if not reconnect(self.plan, self.near, &self.aim, allowed, &self.rng):
                return False
        else:
            ruin(self.plan, self.near, self.pick_centre(), &self.rng)
            if not recreate(self.plan, self.near, &self.aim, allowed, &self.rng):
                return False
        if self.problem.uses_all and route_to_refill(self.plan) != NONE:
            return False
        if self.problem.allows_padding or not self.course.trims_each_step:
            return True
        self.trim_step()
        return change(self.plan, &self.aim, &self.aim) <= allowed

    cdef void trim_step(self) noexcept nogil:
        cdef index_t number
        cdef const OldRoute* old
        cdef const Route* route
        for number in range(self.plan.old_route_count):
            old = &self.plan.old_routes[number]
            route = &self.plan.routes[old.index]
            if route.cost != old.route.cost or route.room != old.route.room:
                self.trimmer.trim(self.plan, old.index, False)
                self.trimming_effort += effort_to_trim(route.size)

    cdef void trim_plan(self) noexcept nogil:
        cdef index_t route
        if not self.problem.allows_padding:
            for route in range(self.plan.count):
                self.trimmer.trim(self.plan, route, True)
            commit(self.plan)
            self.trimming_effort += 2 * effort_to_trim(self.problem.size // self.plan.count)

    cdef inline bint offer(self) noexcept nogil:
        """True if the plan was kept. One that may not be padded is trimmed first."""
        if not wants(self.harvest, self.plan):
            return False
        self.trim_plan()
        if not wants(self.harvest, self.plan):
            return False
        self.harvest.keep(self.plan)
        return True

    cdef inline index_t pick_centre(self) noexcept nogil:
        """Among many routes, the few that break the aim would seldom be hit by chance."""
        cdef index_t number, task, _
        cdef const Route* route
        if self.plan.count > MANY_ROUTES and self.aim.over and below(&self.rng, 2):
            for _ in range(MANY_ROUTES):
                number = below(&self.rng, self.plan.count)
                route = &self.plan.routes[number]
                if route.size and not self.aim.low <= route.cost <= self.aim.high:
                    task = depot_of(self.plan, number)
                    for _ in range(1 + below(&self.rng, route.size)):
                        task = self.plan.nodes[task].next
                    return task
        return below(&self.rng, self.problem.size)


cdef int check(course) except -1:
    """A NaN would leave a task without a best gap."""
    if not all(abs(value) <= HIGHEST_PRICE for value in course):
        raise ValueError(f"a course must be finite: {course}")
    if min(course.price, course.first_temperature, course.last_temperature) <= 0:
        raise ValueError(f"the price and the temperatures must be above 0: {course}")
    if min(course.first_pull, course.last_pull, course.most_lift) < 0:
        raise ValueError(f"a pull must not be negative: {course}")
    return 0


cdef inline long long effort_to_trim(long long tasks) noexcept nogil:
    return tasks * tasks // 8


cdef inline double between(double first, double last, double share) noexcept nogil:
    return min(first * pow(last / first, share), HIGHEST_PRICE) if first else 0
