"""Simulated annealing over ruin and recreate, for one subproblem: one part of the front."""

import numpy as np

cimport cython
from libc.math cimport log, pow
from libc.stdint cimport UINT16_MAX

from ..common.features cimport (
    DAYS, EXCESSES, FEATURES, FURTHER_OVERLOAD, HULLS, ILLEGAL, LATENESS, OPTIONAL, OVERLAP,
    OVERLOAD, SITE_DEPENDENCE, TRIPS, VEHICLE_TYPES, built_for
)
from ..common.genes cimport new_marks, read_genes, read_marks
from ..common.memory cimport owned, zeroed
from ..common.neighbours cimport Neighbours
from ..common.problem cimport Problem, has, has_homes
from ..common.rng cimport below, rng_t, uniform
from ..common.typedefs cimport NONE, cost_t, index_t, mark_t
from ..padding.trimmer cimport Trimmer
from ..pricing.manager cimport Manager, note_step, steer
from ..pricing.price cimport Penalties
from .areas cimport find_areas
from .centres cimport pick_centre
from .completion cimport fill_empty_routes, place_loose
from .districts cimport is_slow_to_measure
from .edits cimport change, commit, undo
from .evening cimport even_out
from .fleet cimport resize, route_to_refill
from .intrusion cimport Intruders, hoped_gain, intruders_of, take_step
from .leftovers cimport offer_place, prune, serve_leftovers
from .local_archive cimport LocalArchive, wants
from .locks cimport keeps_locks
from .modes cimport choose_all_modes, choose_edited_modes
from .objectives cimport figures_of, plan_of
from .optional cimport count_routed, eagerness, leave_out, sibling_count
from .patterns cimport free_patterns, free_strays
from .recreate cimport any_generosity, recreate
from .routes cimport Routes, is_feasible, is_left_out
from .ruin cimport ruin
from .stops cimport choose_edited_stops, choose_stops, move_stop, review_edited_stops
from .trimming cimport effort_to_trim, trim_edited_routes, trim_plan
from .trips cimport Opening, move_trip
from .two_opt cimport two_opt
from .vehicles cimport change_vehicle

cdef enum:
    STAGE = 256  # the effort between two adjustments of the temperature and the penalties
    SLOW_TO_COPY = 1000  # tasks. Beyond this, a stage keeps one plan at most
    SLOW_TO_MEASURE = 1000  # tasks. Beyond this, short borders alone stand in for intrusion
    MOST_SPARES = 8  # for cost alone, a spare route is opened for each vehicle type on each day
    RARE_MOVE = 16  # one step in so many moves a whole trip, and one ruin changes a vehicle
    EVENING = 8  # where there is a band, one step in so many is for the routes far outside it
    REST = 4  # times the effort of trimming a plan: so much goes by before it is trimmed again
    MOST_CORNERS = 1000  # that a stray counts as
    LAST_SHARE = 8  # in one so-manyth of its stages, a part keeps the last plan that is feasible

cdef double HIGHEST = 1e18
cdef double BORDER_SHARE = 0.3  # of the penalty for overlap, where intrusion itself has it whole


cdef struct Subproblem:
    # evolution/plus/subproblems.py says what each means.
    double[EXCESSES] penalties
    long long effort
    double first_temperature, last_temperature
    double low, high
    double first_band_penalty, last_band_penalty, most_under_penalty
    double overlap_penalty, stray_penalty, least_load_penalty
    double two_opt_share
    int string_length, more_routes, most_changes
    bint opens_routes, trims_each_step, prunes, keeps_tasks, is_chain
    index_t part


def is_built_for(Problem problem not None):
    return all([built_for(one) or not problem.features >> one & 1 for one in range(FEATURES)])


@cython.final
cdef class Annealer:
    cdef Problem problem
    cdef Neighbours near
    cdef Routes plan
    cdef LocalArchive archive
    cdef Trimmer trimmer  # None where padding is allowed
    cdef Opening[::1] openings
    cdef index_t[::1] tour
    cdef mark_t[::1] marks
    cdef index_t[::1] homes
    cdef Subproblem goal
    cdef Manager manager
    cdef Intruders intruders
    cdef long long side_effort  # of trimming and measuring. It shortens the anneal
    cdef long long resting  # stages before a plan may be offered
    cdef rng_t rng

    def __cinit__(self, Neighbours near not None):
        cdef index_t size = near.problem.size
        if not is_built_for(near.problem):
            raise ValueError("this build of the annealer lacks a feature of the problem")
        self.problem, self.near = near.problem, near
        self.trimmer = None if near.problem.allows_padding else Trimmer(near.problem)
        self.plan, self.archive = Routes(near.problem), LocalArchive(size)
        self.openings = owned(<Opening[:size + 1]>zeroed(size + 1, sizeof(Opening)))
        self.tour, self.marks = np.empty(size, dtype=np.int32), new_marks(size)
        self.homes = np.empty(size + 1, dtype=np.int32)

    def run(
        self, genes, bytes marks, subproblem, const double[:, ::1] known not None, rng_t seed,
        homes=(),
    ):
        check(subproblem, self.problem.size)
        self.read(genes, marks, homes)
        self.archive.begin(known)
        self.goal, self.rng = subproblem._asdict(), seed
        if self.tour.shape[0] == 0:
            empty = [], b"", self.problem.forfeit, 0.0, 0, 0, (0,) * EXCESSES
            return empty, [empty], subproblem.penalties
        with nogil:
            self.prepare()
            self.anneal()
            self.plan.store(&self.tour[0], &self.marks[0])
        last = plan_of(self.tour, self.marks, figures_of(self.plan), tuple(self.plan.excess))
        return last, self.archive.plans(), tuple(self.manager.rates.excess)

    def reasons(self, genes, bytes marks, homes=()):
        cdef Routes plan = self.plan
        cdef index_t task
        self.read(genes, marks, homes)
        if not (plan.size and has(self.problem, OPTIONAL)):
            return {}
        plan.most_changes, plan.keeps_tasks = self.problem.most_changes, False
        plan.load(&self.tour[0], &self.marks[0], &self.homes[0], plan.size)
        tasks = [task for task in plan.loose[:plan.loose_count] if sibling_count(plan, task)]
        plan.loose_count = 0
        for task in tasks:
            if not is_left_out(plan, task):
                leave_out(plan, task)
                commit(plan)
        return {task: offer_place(plan, task, &self.openings[0], False) for task in tasks}

    cdef int read(self, genes, bytes marks, homes) except -1:
        read_genes(genes, self.tour)
        read_marks(marks, self.marks)
        return read_homes(self.problem, homes, self.homes)

    cdef void prepare(self) noexcept nogil:
        cdef Subproblem* goal = &self.goal
        cdef index_t more_routes = goal.more_routes
        if more_routes == 1 and not goal.first_band_penalty:
            more_routes = min(self.problem.type_count * self.problem.days, MOST_SPARES)
        self.plan.most_changes = min(goal.most_changes, self.problem.most_changes)
        self.plan.keeps_tasks, self.plan.stray_corners = goal.keeps_tasks, 0
        self.intruders.penalty = 0
        if has(self.problem, HULLS) and self.problem.size <= SLOW_TO_MEASURE and not goal.part:
            self.intruders.penalty = goal.overlap_penalty
            goal.overlap_penalty *= BORDER_SHARE
        if has(self.problem, DAYS) and has(self.problem, OVERLAP) and goal.stray_penalty:
            goal.overlap_penalty = max(goal.overlap_penalty, goal.stray_penalty / MOST_CORNERS)
            self.plan.stray_corners = <index_t>(goal.stray_penalty / goal.overlap_penalty + 0.5)
            find_areas(self.plan, self.near, &self.tour[0], &self.marks[0])
        self.plan.load(&self.tour[0], &self.marks[0], &self.homes[0], goal.part or self.plan.size)
        if goal.part and not (more_routes or goal.opens_routes):
            self.plan.give_up_spares()
        resize(self.plan, more_routes, &self.rng)
        cdef Penalties* rates = &self.manager.rates
        rates.excess, rates.overlap = goal.penalties, goal.overlap_penalty
        rates.low, rates.high = <cost_t>goal.low, <cost_t>goal.high
        rates.balance_of, rates.eagerness = self.problem.balance_of, 0
        self.manager.least[OVERLOAD] = goal.least_load_penalty
        self.manager.least[FURTHER_OVERLOAD] = min(
            goal.least_load_penalty * max(1, self.problem.total_demand), HIGHEST
        ) / max(1, self.problem.total_further_demand)
        if has(self.problem, SITE_DEPENDENCE):  # no search gains by it
            self.manager.least[ILLEGAL] = self.problem.misfit_cost
            rates.excess[ILLEGAL] = max(rates.excess[ILLEGAL], self.problem.misfit_cost)
        self.set_band_penalty(0)
        self.plan.hole_count = self.side_effort = 0
        self.place_all_stops()
        place_loose(self.plan, self.near, rates, &self.rng)
        fill_empty_routes(self.plan, self.near, rates, &self.rng)
        self.place_all_stops()
        choose_all_modes(self.plan)
        commit(self.plan)
        if has(self.problem, OPTIONAL) and not (goal.effort or goal.is_chain):
            self.settle_leftovers()
        self.offer()

    cdef void settle_leftovers(self) noexcept nogil:
        """Trimming may make time for another task, which may bring padding."""
        if self.goal.prunes:
            prune(self.plan, &self.manager.rates, &self.openings[0])
        while True:
            trim_plan(self.trimmer, self.plan)
            if not (is_feasible(self.plan) and serve_leftovers(self.plan, &self.openings[0])):
                return

    cdef void place_all_stops(self) noexcept nogil:
        cdef index_t route
        for route in range(self.plan.count if has(self.problem, TRIPS) else 0):
            choose_stops(self.plan, &self.manager.rates, route, &self.openings[0])
            commit(self.plan)

    cdef void anneal(self) noexcept nogil:
        cdef long long stage = 0, stages = self.goal.effort // STAGE
        cdef double share
        self.resting = min(self.rest(), stages * (LAST_SHARE - 1) // LAST_SHARE)
        if self.minds_intruders():
            self.intruders = intruders_of(self.plan, self.intruders.penalty)
        while stage < stages:
            share = (stage + 0.5) / stages
            self.set_band_penalty(share)
            self.run_stage(between(self.goal.first_temperature, self.goal.last_temperature, share))
            stage += 1 + self.side_effort // STAGE
            if self.goal.part and stage * LAST_SHARE > stages * (LAST_SHARE - 1):
                self.archive.keep_if_feasible(self.plan)
            self.side_effort %= STAGE
            self.resting -= self.resting > 0
        if not (self.goal.part or self.goal.is_chain):
            trim_plan(self.trimmer, self.plan)
            self.offer()

    cdef inline long long rest(self) noexcept nogil:
        return REST * effort_to_trim(self.trimmer, self.plan) // STAGE

    cdef inline void set_band_penalty(self, double share) noexcept nogil:
        cdef double rate = between(self.goal.first_band_penalty, self.goal.last_band_penalty, share)
        self.manager.rates.over = rate
        self.manager.rates.under = min(rate, self.goal.most_under_penalty)

    cdef void run_stage(self, double temperature) noexcept nogil:
        cdef bint offering = True
        cdef double allowed
        self.plan.effort = 0
        if has(self.problem, OPTIONAL):
            count_routed(self.plan)
            self.manager.rates.eagerness = self.goal.is_chain * eagerness(self.plan, temperature)
        while self.plan.effort < STAGE:
            allowed = -temperature * log(uniform(&self.rng))
            if self.step(allowed):
                commit(self.plan)
                if offering and not self.resting and self.offer():
                    offering = self.problem.size <= SLOW_TO_COPY
                if is_slow_to_measure(self.plan) and is_feasible(self.plan):
                    offering = False
            else:
                undo(self.plan)
            self.plan.effort += 1
            note_step(&self.manager, self.problem, self.plan.excess)
        steer(&self.manager, self.problem, temperature)

    cdef inline bint minds_intruders(self) noexcept nogil:
        return has(self.problem, HULLS) and self.intruders.penalty

    cdef inline bint step(self, double allowed) noexcept nogil:
        """Edit the plan. False if its price rose by more than `allowed`."""
        cdef double hoped = allowed
        if self.minds_intruders():
            hoped += hoped_gain(&self.intruders, &self.rng)
        if not (self.move(hoped) and self.settle(hoped)):
            return False
        if not self.minds_intruders():
            return True
        allowed -= change(self.plan, &self.manager.rates, &self.manager.rates)
        return take_step(&self.intruders, self.plan, allowed, &self.side_effort)

    cdef inline bint move(self, double allowed) noexcept nogil:
        cdef const Penalties* rates = &self.manager.rates
        cdef rng_t* rng = &self.rng
        cdef bint may_pad = self.problem.allows_padding
        if (has(self.problem, TRIPS) or has(self.problem, DAYS)) and below(rng, RARE_MOVE) == 0:
            if has(self.problem, TRIPS) and has(self.problem, LATENESS) and below(rng, 2):
                return move_stop(self.plan, rng) and self.mend(allowed)
            return move_trip(self.plan, rng) and self.mend(allowed)
        if rates.over and below(rng, EVENING) == 0:
            return even_out(self.plan, rates, allowed, self.goal.opens_routes, may_pad, rng)
        if uniform(rng) <= self.goal.two_opt_share:
            return two_opt(self.plan, self.near, rates, allowed, rng)
        cdef index_t centre = pick_centre(self.plan, self.near, rates, rng)
        ruin(self.plan, self.near, centre, self.goal.string_length, rng)
        if has(self.problem, DAYS):
            free_patterns(self.plan, rng)
        if has(self.problem, VEHICLE_TYPES) and below(rng, RARE_MOVE) == 0:
            if self.plan.old_route_count:
                change_vehicle(self.plan, self.plan.old_routes[0].index, rng)
        return self.rebuild(allowed)

    cdef inline bint mend(self, double allowed) noexcept nogil:
        """Changed trips get their best stops, and the tasks now on a wrong day new patterns."""
        self.plan.hole_count = 0
        if not free_strays(self.plan):
            return False
        choose_edited_stops(self.plan, &self.manager.rates, &self.openings[0])
        if self.plan.loose_count:
            return self.rebuild(allowed)
        choose_edited_modes(self.plan)
        return change(self.plan, &self.manager.rates, &self.manager.rates) <= allowed

    cdef inline bint rebuild(self, double allowed) noexcept nogil:
        cdef const Penalties* rates = &self.manager.rates
        cdef double generosity = any_generosity(self.plan, &self.rng)
        if not recreate(self.plan, self.near, rates, allowed, generosity, &self.rng):
            return False
        return not choose_edited_modes(self.plan) or change(self.plan, rates, rates) <= allowed

    cdef inline bint settle(self, double allowed) noexcept nogil:
        """What every move is followed by. False if the price has then risen too far."""
        cdef const Penalties* rates = &self.manager.rates
        if has(self.problem, TRIPS):
            review_edited_stops(self.plan, rates, &self.openings[0], &self.rng)
            choose_edited_modes(self.plan)
            if change(self.plan, rates, rates) > allowed:
                return False
        if route_to_refill(self.plan) != NONE or not keeps_locks(self.plan):
            return False
        if self.trimmer is None or not self.goal.trims_each_step:
            return True
        self.side_effort += trim_edited_routes(self.trimmer, self.plan)
        return change(self.plan, rates, rates) <= allowed

    cdef inline bint offer(self) noexcept nogil:
        """True if the plan was kept. One that may not be padded is trimmed first."""
        if self.goal.part or not wants(self.archive, self.plan):
            return False
        trim_plan(self.trimmer, self.plan)
        self.side_effort += effort_to_trim(self.trimmer, self.plan)
        self.resting = self.rest()
        if not wants(self.archive, self.plan):
            return False
        self.archive.keep(self.plan)
        return True


cdef int read_homes(Problem problem, homes, index_t[::1] out) except -1:
    cdef index_t route, count = problem.pinned.shape[0] if has_homes(problem) else 0
    if len(homes) > problem.size or not all([NONE <= home < count for home in homes]):
        raise ValueError("a route's home must be one of the problem's")
    out[:] = NONE
    for route, home in enumerate(homes):
        out[route] = home
    return 0


cdef int check(goal, index_t size) except -1:
    """A NaN would leave a task without a best gap."""
    if not all([abs(value) <= HIGHEST for value in (*goal.penalties, *goal[1:])]):
        raise ValueError(f"a subproblem must be finite: {goal}")
    if min(*goal.penalties, goal.first_temperature, goal.last_temperature) <= 0:
        raise ValueError(f"the penalties for excess and the temperatures must be above 0: {goal}")
    if any([getattr(goal, name) < 0 for name in goal._fields if name.endswith("penalty")]):
        raise ValueError(f"a penalty must not be negative: {goal}")
    if not 0 < goal.string_length <= UINT16_MAX:
        raise ValueError(f"a string must have from 1 to {UINT16_MAX} tasks: {goal}")
    if goal.most_changes < 0:
        raise ValueError(f"the most changes must not be negative: {goal}")
    if not 0 <= goal.part <= size:
        raise ValueError("a part cannot have more tasks than there are")
    return 0


cdef inline double between(double first, double last, double share) noexcept nogil:
    return min(first * pow(last / first, share), HIGHEST) if first else 0
