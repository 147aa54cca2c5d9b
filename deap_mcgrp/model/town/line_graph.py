"""The graph where turns count: a state is the street that a vehicle has just driven.

Where a ban spans several streets, each way into it gets a state of its own. So does each place
that vehicles set out from.
"""

from collections import defaultdict
from collections.abc import Container, Iterable, Iterator, Sequence
from itertools import pairwise, product
from typing import TypeAlias

from deap_mcgrp.model.amounts.units import Amount
from deap_mcgrp.model.town.angles import LEFT, RIGHT, STRAIGHT, U_TURN, Angles
from deap_mcgrp.model.town.fleet import Places
from deap_mcgrp.model.town.graph import Mode, Transition, reachable, service_areas
from deap_mcgrp.model.town.streets import Arc, Link, Node, Task, arcs
from deap_mcgrp.model.town.turns import ALLOWED, AS_U_TURN, BANNED, Turn, TurnCost, TurnCosts

History: TypeAlias = tuple[int, ...]  # the last arcs driven, as far back as they can matter
# By state and next arc: the next state, and the cost of the turn.
Onward: TypeAlias = list[dict[int, tuple[int, Amount]]]


class LineGraph:
    def __init__(
        self,
        places: Places,
        links: Sequence[Link],
        turns: Sequence[Turn],
        by_angle: TurnCosts,
        angles: Angles,
        timed: Sequence[Turn] = (),
        closed: Container[str] = (),
    ) -> None:
        """No step leads into a street that is `closed`, so that may force a U-turn."""
        self._closed = closed
        self._places, self._by_angle, self._angles = places, by_angle, angles
        self._arcs = list(arcs(dict.fromkeys(links)))
        self._numbers = {arc: number for number, arc in enumerate(self._arcs)}
        self._leaving: dict[Node, list[int]] = defaultdict(list)
        for number, arc in enumerate(self._arcs):
            self._leaving[arc.start].append(number)
        self._listed, self._times = self._by_path(turns), self._by_path(timed)
        self._u_turns: set[tuple[int, int]] = set()  # those that are listed, by state and next arc
        begun = (path[:stop] for path in self._listed | self._times for stop in range(2, len(path)))
        singles = ((number,) for number in range(len(self._arcs)))
        self._origins = {node: state for state, node in enumerate(places.origins)}
        driven: list[History] = list(dict.fromkeys([*singles, *begun]))
        self._histories: list[History] = [*(() for _ in self._origins), *driven]
        self._states = {history: state for state, history in enumerate(self._histories)}
        self.nodes = [*self._origins, *(self._arcs[past[-1]].end for past in driven)]
        self._at: dict[Node, list[int]] = defaultdict(list)
        for state, node in enumerate(self.nodes):
            self._at[node].append(state)
        self._onward = self._legal_steps()
        areas = service_areas(places, self._pairs(self._onward), self.setting_out, self._all_at)
        self._reached: set[int] = set().union(*(reached for reached, _ in areas))
        self._usable: set[int] = set().union(*(reached & leavable for reached, leavable in areas))
        self._entries: dict[Link, dict[int, list[tuple[int, Amount]]]] = defaultdict(dict)
        for state in sorted(self._usable):
            for number, (target, cost) in self._onward[state].items():
                if target in self._usable:
                    entries = self._entries[self._arcs[number].link]
                    entries.setdefault(target, []).append((state, cost))

    def steps(self) -> Iterator[Transition]:
        for state, onward in enumerate(self._onward):
            for number, (target, cost) in onward.items():
                yield Transition(state, target, self._arcs[number], cost)
        yield from self._stops()

    def setting_out(self, node: Node) -> int:
        return self._origins[node]

    def states_at(self, node: Node) -> Sequence[int]:
        """Only those that can be reached."""
        return [state for state in self._all_at(node) if state in self._reached]

    def is_usable(self, link: Link) -> bool:
        return link in self._entries

    def modes(self, task: Task) -> list[Mode]:
        if Arc(task.start, task.end, task.link) not in self._numbers:
            states = (state for state in self._all_at(task.start) if state in self._usable)
            return [Mode(None, ((state, 0),), state) for state in states]
        return [
            Mode(self._arcs[self._histories[target][-1]], tuple(entries), target)
            for target, entries in sorted(self._entries.get(task.link, {}).items())
        ]

    def follow(self, driven: Sequence[Arc]) -> Iterator[tuple[Amount | None, bool, Amount | None]]:
        """The turn into each arc: its cost, None if illegal, if it is AS_U_TURN, and its time."""
        state = self._origins[driven[0].start] if driven else 0
        for arc in driven:
            number, time = self._numbers[arc], self.listed_time(state, arc)
            is_u_turn = (state, number) in self._u_turns
            state, cost = self._onward[state].get(number, (self._states[number,], None))
            yield cost, is_u_turn, time

    def listed_time(self, state: int, arc: Arc) -> Amount | None:
        """Of the turn into the arc, if it has one of its own."""
        if not self._times:
            return None
        path = *self._histories[state], self._numbers[arc]
        times = [self._times.get(path[first:]) for first in range(len(path) - 1)]
        amounts = [time for time in times if not isinstance(time, str | None)]
        return sum(amounts) if amounts else None

    def _by_path(self, turns: Sequence[Turn]) -> dict[History, TurnCost]:
        """A turn that names its streets overrules one that does not."""
        ordered = sorted(turns, key=lambda turn: bool(turn.streets))
        return {path: turn.cost for turn in ordered for path in self._paths(turn)}

    def _paths(self, turn: Turn) -> Iterable[History]:
        """One that cannot be driven has none."""
        choices = (
            [
                number
                for number in self._leaving.get(start, ())
                if self._arcs[number].end == end
                and (not turn.streets or turn.streets[at] in ("", self._arcs[number].link.id))
            ]
            for at, (start, end) in enumerate(pairwise(turn.nodes))
        )
        return product(*choices)

    def _legal_steps(self) -> Onward:
        onward: Onward = []
        doubtful = []
        for state, past in enumerate(self._histories):
            onward.append({})
            for number in self._leaving.get(self.nodes[state], ()):
                if self._arcs[number].link.id in self._closed:
                    continue
                ends = [(*past[first:], number) for first in range(len(past) + 1)]
                costs = [self._listed.get(path) for path in ends[:-1]]
                if is_u_turn := AS_U_TURN in costs and costs[-1] in (None, AS_U_TURN):
                    self._u_turns.add((state, number))
                if BANNED in costs or (is_u_turn and self._by_angle.u == BANNED):
                    continue
                cost: Amount = sum(one for one in costs if not isinstance(one, str | None))
                if is_u_turn:
                    cost += self._by_angle.amounts[-1]
                elif past and costs[-1] in (None, ALLOWED):
                    last, arc = self._arcs[past[-1]], self._arcs[number]
                    cost += self._priced_by_angle(last, arc)
                    if self._is_barred_u_turn(last, arc, costs[-1]):
                        doubtful.append((state, number))
                target = next(self._states[path] for path in ends if path in self._states)
                onward[state][number] = target, cost
        # Turning on the spot is no way round the ban on turning through a median.
        in_a_median = {state for state, _ in self._u_turns if len(self._histories[state]) > 1}
        for state, number in (step for step in doubtful if step[0] in in_a_median):
            del onward[state][number]
        self._bar_unforced(onward, [step for step in doubtful if step[0] not in in_a_median])
        return onward

    def _priced_by_angle(self, one: Arc, other: Arc) -> Amount:
        straight, right, left, u = self._by_angle
        if not any(self._by_angle.amounts):
            return 0
        # A U-turn that is banned but forced is no cheaper than any other turn.
        costs = {STRAIGHT: straight, RIGHT: right, LEFT: left}
        costs[U_TURN] = max(left, right) if isinstance(u, str) else u
        return costs.get(self._angles.kind(one, other, u != BANNED), straight)

    def _is_barred_u_turn(self, one: Arc, other: Arc, listed: TurnCost | None) -> bool:
        return self._by_angle.u == BANNED and listed is None and self._angles.goes_back(one, other)

    def _bar_unforced(self, onward: Onward, u_turns: list[tuple[int, int]]) -> None:
        """A U-turn stays where no other legal way leads on, and in the end back to the depot."""
        homeward, barred = self._homeward(onward) if u_turns else set(), set(u_turns)
        removed = {}
        for state, number in u_turns:
            others = [to for n, (to, _) in onward[state].items() if (state, n) not in barred]
            if others and (state not in homeward or not homeward.isdisjoint(others)):
                removed[state, number] = onward[state].pop(number)
        # Each may have gone because of another, as in a ring whose exit is banned.
        trapped = homeward - self._homeward(onward) if removed else set()
        for (state, number), step in removed.items():
            if state in trapped:
                onward[state][number] = step

    def _homeward(self, onward: Onward) -> set[int]:
        """An open route too must be able to go on, so its start stands for its end."""
        predecessors = defaultdict(list)
        for source, target in self._pairs(onward):
            predecessors[target].append(source)
        homes = (start if end is None else end for start, end in self._places.ends)
        return reachable((state for home in homes for state in self._all_at(home)), predecessors)

    def _all_at(self, node: Node | None) -> Sequence[int]:
        return range(len(self.nodes)) if node is None else self._at.get(node, ())

    def _pairs(self, onward: Onward) -> Iterator[tuple[int, int]]:
        yield from ((state, to) for state, own in enumerate(onward) for to, _ in own.values())
        yield from (step[:2] for step in self._stops())

    def _stops(self) -> Iterator[Transition]:
        for facility in self._places.facilities:
            origin = self._origins[facility.node]
            arriving = (state for state in self._all_at(facility.node) if state != origin)
            yield from (Transition(state, origin, facility) for state in arriving)
