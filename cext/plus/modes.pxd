# Gives tasks their best modes, for the order and the directions that they have. A plan is written
# without its modes, and is priced by the best. So every plan that is committed must have those.
from libc.stdint cimport INT64_MAX

from ..common.problem cimport alike, distance, end_of, start_of
from ..common.typedefs cimport MOST_MODES, cost_t, index_t
from .routes cimport Node, Routes, edit_node, edit_route, is_task, join, mode_of
from .totals cimport Route


cdef inline void choose_all_modes(Routes plan) noexcept nogil:
    cdef index_t number
    plan.rounds += 1
    for number in range(plan.task_count if plan.problem.has_choices else 0):
        choose_around(plan, plan.tasks[number])


cdef inline void choose_edited_modes(Routes plan) noexcept nogil:
    """Only the tasks beside a link that has changed since the last commit can have a better one."""
    cdef index_t number, edits = plan.old_node_count
    plan.rounds += 1
    for number in range(edits):
        choose_around(plan, plan.old_nodes[number].index)


cdef inline bint has_choice(Routes plan, index_t node) noexcept nogil:
    if not is_task(plan, node):
        return False
    return plan.problem.forwards[node] > 1 or plan.problem.modes[node] > 2


cdef inline void choose_around(Routes plan, index_t task) noexcept nogil:
    """By dynamic programming, over the unbroken run of tasks with a choice that this one is in."""
    if not has_choice(plan, task) or plan.chosen_in[task] == plan.rounds:
        return
    while has_choice(plan, plan.nodes[task].previous):
        task = plan.nodes[task].previous
    cdef cost_t[2][MOST_MODES] costs  # of the task before and of this one, in turn
    cdef index_t[2][MOST_MODES] rows
    cdef index_t mode, first, stop, before = 0, side = 0, count = 1, offset = 0
    costs[0][0], rows[0][0] = 0, plan.nodes[plan.nodes[task].previous].end
    while has_choice(plan, task):
        plan.chosen_in[task] = plan.rounds
        first, stop = alike(plan.problem, task, mode_of(plan, task))
        for mode in range(first, stop):
            costs[1 - side][mode - first] = cheapest_to(
                plan, start_of(plan.problem, task, mode), costs[side], rows[side], count, &before
            )
            rows[1 - side][mode - first] = end_of(plan.problem, task, mode)
            plan.came_from[task, mode] = offset + before
        task, side, count, offset = plan.nodes[task].next, 1 - side, stop - first, first
    cheapest_to(plan, plan.nodes[task].start, costs[side], rows[side], count, &before)
    task, mode = plan.nodes[task].previous, offset + before
    while has_choice(plan, task):
        if mode != mode_of(plan, task):
            set_mode(plan, task, mode)
        task, mode = plan.nodes[task].previous, plan.came_from[task, mode]


cdef inline cost_t cheapest_to(
    Routes plan,
    index_t column,
    const cost_t* costs,
    const index_t* rows,
    index_t count,
    index_t* best,
) noexcept nogil:
    cdef cost_t cost, least = INT64_MAX
    cdef index_t number
    for number in range(count):
        cost = costs[number] + distance(plan.problem, rows[number], column)
        if cost < least:
            least, best[0] = cost, number
    return least


cdef inline void set_mode(Routes plan, index_t task, index_t mode) noexcept nogil:
    cdef Node* node = edit_node(plan, task)
    cdef Node* before = edit_node(plan, node.previous)
    cdef Route* route = edit_route(plan, node.route)
    route.cost -= before.link + node.link
    node.start, node.end = start_of(plan.problem, task, mode), end_of(plan.problem, task, mode)
    route.cost += join(plan, node.previous, task) + join(plan, task, node.next)
