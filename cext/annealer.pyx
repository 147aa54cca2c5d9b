"""Simulated annealing over ruin and recreate, aimed at one part of the front."""

import numpy as np

cimport cython
from libc.math cimport INFINITY, log, pow

from .aim cimport Aim
from .genes cimport as_genes, as_marks, read_genes, read_marks
from .harvest cimport Harvest
from .neighbours cimport Neighbours
from .reconnect cimport reconnect
from .recreate cimport recreate
from .rng cimport below, rng_t, uniform
from .routes cimport MANY_ROUTES, Extent, Route, Routes, commit, depot_of, extent, undo
from .ruin cimport ruin
from .typedefs cimport cost_t, index_t, mark_t

cdef enum:
    STAGE = 256  # the effort between two adjustments of the temperature and the charges
    SLOW_TO_COPY = 1000  # tasks. Beyond this, a stage keeps one plan at most

cdef double FEASIBLE_SHARE = 0.25  # of the steps: the price of overload is steered towards it
cdef double PRICE_RATE = 0.1
cdef double HIGHEST_PRICE = 1e18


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


@cython.final
cdef class Annealer:
    cdef Neighbours near
    cdef Routes plan
    cdef Harvest harvest
    cdef index_t[::1] tour
    cdef mark_t[::1] marks
    cdef Course course
    cdef Aim aim
    cdef rng_t rng

    def __cinit__(self, Neighbours near not None):
        self.near = near
        self.plan = Routes(near.problem)
        self.harvest = Harvest(near.problem.size)
        self.tour = np.empty(near.problem.size, dtype=np.int32)
        self.marks = np.empty(near.problem.size, dtype=np.uint8)

    def run(self, genes, bytes marks, course, const cost_t[:, ::1] known not None, rng_t seed):
        check(course)
        read_genes(genes, self.tour)
        read_marks(marks, self.marks)
        self.harvest.begin(known)
        self.course, self.rng = course._asdict(), seed
        if self.tour.shape[0] == 0:
            return ([], (b"", 0, 0, 0), 0), [], course.price
        with nogil:
            self.prepare()
            self.anneal()
            self.plan.store(&self.tour[0], &self.marks[0])
        cdef Extent ends = extent(self.plan)
        balance = ends.longest - ends.shortest
        decoding = as_marks(self.marks), self.plan.cost, balance, self.plan.overload
        last = as_genes(self.tour), decoding, ends.longest
        return last, self.harvest.gathered(), self.aim.price

    cdef void prepare(self) noexcept nogil:
        cdef const Course* course = &self.course
        cdef index_t wanted, fleet = self.plan.problem.fleet
        self.plan.load(&self.tour[0], &self.marks[0], fleet)
        wanted = max(1, min(fleet, self.plan.count + course.more_routes))
        while self.plan.count > wanted:
            self.plan.close_route(lightest_route(self.plan))
        while self.plan.count < wanted:
            self.plan.open_route()
        self.aim = Aim(course.low, course.high, course.first_pull, course.first_pull, course.price)
        self.plan.hole_count = 0
        recreate(self.plan, self.near, &self.aim, INFINITY, &self.rng)
        commit(self.plan)
        self.harvest.offer(self.plan)

    cdef void anneal(self) noexcept nogil:
        cdef const Course* course = &self.course
        cdef long long stage, stages = course.effort // STAGE
        cdef double share
        for stage in range(stages):
            share = (stage + 0.5) / stages
            self.aim.under = self.aim.over = between(course.first_pull, course.last_pull, share)
            self.run_stage(between(course.first_temperature, course.last_temperature, share))
        self.harvest.offer(self.plan)

    cdef void run_stage(self, double temperature) noexcept nogil:
        cdef index_t steps = 0, feasible = 0
        cdef bint offering = True
        self.plan.effort = 0
        while self.plan.effort < STAGE:
            if self.step(-temperature * log(uniform(&self.rng))):
                commit(self.plan)
                if offering and self.harvest.offer(self.plan):
                    offering = self.plan.problem.size <= SLOW_TO_COPY
            else:
                undo(self.plan)
            self.plan.effort += 1
            steps += 1
            feasible += self.plan.overload == 0
        self.aim.price *= 1 + PRICE_RATE * (FEASIBLE_SHARE - <double>feasible / steps)
        # Bounded, so that a long spell on one side of the capacity is soon recovered from.
        cdef double lowest = temperature / (self.plan.problem.capacity + 1.0)
        self.aim.price = min(max(self.aim.price, lowest), HIGHEST_PRICE)

    cdef inline bint step(self, double allowed) noexcept nogil:
        """Edit the plan. True if its value rose by no more than `allowed`."""
        if uniform(&self.rng) <= self.course.reconnect_share:
            return reconnect(self.plan, self.near, &self.aim, allowed, &self.rng)
        ruin(self.plan, self.near, self.pick_centre(), &self.rng)
        return recreate(self.plan, self.near, &self.aim, allowed, &self.rng)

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
        return below(&self.rng, self.plan.problem.size)


cdef int check(course) except -1:
    """A NaN would leave a task without a best gap."""
    if not all(abs(value) <= HIGHEST_PRICE for value in course):
        raise ValueError(f"a course must be finite: {course}")
    if min(course.price, course.first_temperature, course.last_temperature) <= 0:
        raise ValueError(f"the price and the temperatures must be above 0: {course}")
    if min(course.first_pull, course.last_pull) < 0:
        raise ValueError(f"a pull must not be negative: {course}")
    return 0


cdef inline double between(double first, double last, double share) noexcept nogil:
    return first * pow(last / first, share) if first else 0


cdef index_t lightest_route(Routes plan) noexcept nogil:
    cdef index_t route, lightest = 0
    for route in range(plan.count):
        if plan.routes[route].room > plan.routes[lightest].room:
            lightest = route
    return lightest
