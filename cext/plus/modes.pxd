# Gives tasks their best modes, for the order and the directions that they have. A plan is written
# without its modes, and is priced by the best. So every plan that is committed must have those.
from libc.stdint cimport uint8_t

from ..common.features cimport CHOICES, OPTIONAL
from ..common.problem cimport alike, distance, end_of, has, start_of
from ..common.typedefs cimport NONE, cost_t, index_t
from ..pricing.labels cimport Labels, extend, reach, set_out
from .edits cimport relocate
from .routes cimport Node, Routes, is_task, mode_of, table_at


cdef inline void choose_all_modes(Routes plan) noexcept nogil:
    cdef index_t number
    plan.rounds += 1
    for number in range(plan.task_count):
        choose_around(plan, plan.tasks[number])


cdef inline bint choose_edited_modes(Routes plan) noexcept nogil:
    """Only a task beside a link that has changed can have a better one. True if any had."""
    cdef index_t number, edits = plan.old_node_count
    plan.rounds += 1
    for number in range(edits if has(plan.problem, CHOICES) else 0):
        choose_around(plan, plan.old_nodes[number].index)
    return plan.old_node_count > edits


cdef inline bint has_choice(Routes plan, index_t node) noexcept nogil:
    if not (has(plan.problem, CHOICES) and is_task(plan, node)):
        return False
    return plan.problem.forwards[node] > 1 or plan.problem.modes[node] > 2


cdef inline void choose_around(Routes plan, index_t task) noexcept nogil:
    """Over the unbroken run of tasks with a choice that this one is in."""
    if not has_choice(plan, task) or plan.chosen_in[task] == plan.rounds:
        return
    if has(plan.problem, OPTIONAL) and plan.nodes[task].route == NONE:
        return
    while has_choice(plan, plan.nodes[task].previous):
        task = plan.nodes[task].previous
    cdef Labels labels
    cdef index_t first, stop, start
    cdef uint8_t mode
    set_out(&labels, plan.nodes[plan.nodes[task].previous].end, 0)
    while has_choice(plan, task):
        plan.chosen_in[task] = plan.rounds
        first, stop = alike(plan.problem, task, mode_of(plan, task))
        extend(plan.problem, &labels, task, first, stop, &plan.came_from[task, 0])
        task = plan.nodes[task].next
    reach(plan.problem, &labels, plan.nodes[task].start, &mode)
    task = plan.nodes[task].previous
    while has_choice(plan, task):
        if mode != mode_of(plan, task):
            start = start_of(plan.problem, task, mode)
            relocate(plan, task, start, table_at(plan, task) + end_of(plan.problem, task, mode))
        task, mode = plan.nodes[task].previous, plan.came_from[task, mode]


# A new link changes which modes suit the tasks beside it. So these give its cost in the task's best
# mode, with what that adds to the task's other link.
cdef inline cost_t leaving(Routes plan, index_t task, index_t column) noexcept nogil:
    if not has_choice(plan, task):
        return distance(plan.problem, plan.nodes[task].end, column)
    cdef const Node* before = &plan.nodes[plan.nodes[task].previous]
    return by_way_of(plan, before.end, task, column) - before.link


cdef inline cost_t arriving(Routes plan, index_t row, index_t task) noexcept nogil:
    if not has_choice(plan, task):
        return distance(plan.problem, row, plan.nodes[task].start)
    return by_way_of(plan, row, task, plan.nodes[task].next_start) - plan.nodes[task].link


cdef inline cost_t by_way_of(Routes plan, index_t row, index_t task, index_t column) noexcept nogil:
    cdef Labels labels
    cdef index_t first, stop
    cdef uint8_t mode
    first, stop = alike(plan.problem, task, mode_of(plan, task))
    set_out(&labels, row, 0)
    extend(plan.problem, &labels, task, first, stop, &plan.came_from[task, 0])
    return reach(plan.problem, &labels, column, &mode).cost
