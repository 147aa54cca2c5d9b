"""The graph where turns count: a state is the street that a vehicle has just driven.

Where a ban spans several streets, each way into it gets a state of its own.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise, product
from typing import TypeAlias

from deap_mcgrp.model.angles import LEFT, RIGHT, STRAIGHT, U_TURN, Angles
from deap_mcgrp.model.graph import SETTING_OUT, Mode, Step, reachable
from deap_mcgrp.model.streets import Arc, Link, Node, Task, arcs
from deap_mcgrp.model.turns import ALLOWED, BANNED, Turn, TurnCost, TurnCosts
from deap_mcgrp.model.units import Amount

History: TypeAlias = tuple[int, ...]  # the last arcs driven, as far back as they can matter


class LineGraph:
    def __init__(
        self,
        depot: Node,
        links: Sequence[Link],
        turns: Sequence[Turn],
        by_angle: TurnCosts,
        angles: Angles,
    ) -> None:
        self._depot, self._by_angle, self._angles = depot, by_angle, angles
        self._arcs = list(arcs(dict.fromkeys(links)))
        self._numbers = {arc: number for number, arc in enumerate(self._arcs)}
        self._leaving: dict[Node, list[int]] = defaultdict(list)
        for number, arc in enumerate(self._arcs):
            self._leaving[arc.start].append(number)
        # A turn that names its streets overrules one that does not.
        ordered = sorted(turns, key=lambda turn: bool(turn.streets))
        self._listed = {path: turn.cost for turn in ordered for path in self._paths(turn)}
        begun = (path[:stop] for path in self._listed for stop in range(2, len(path)))
        singles = ((number,) for number in range(len(self._arcs)))
        self._histories: list[History] = list(dict.fromkeys([(), *singles, *begun]))
        self._states = {history: state for state, history in enumerate(self._histories)}
        self.nodes = [self._arcs[past[-1]].end if past else depot for past in self._histories]
        self._onward = self._legal_steps()
        usable = self._reached() & self._homeward(self._onward)
        self._at: dict[Node, list[int]] = defaultdict(list)
        self._entries: dict[Link, dict[int, list[tuple[int, Amount]]]] = defaultdict(dict)
        for state in sorted(usable):
            self._at[self.nodes[state]].append(state)
            for number, (target, cost) in self._onward[state].items():
                if target in usable:
                    entries = self._entries[self._arcs[number].link]
                    entries.setdefault(target, []).append((state, cost))

    def steps(self) -> Iterator[Step]:
        for state, onward in enumerate(self._onward):
            for number, (target, cost) in onward.items():
                yield Step(state, target, self._arcs[number], cost)

    def states_at(self, node: Node) -> Sequence[int]:
        """Only those that can be reached, and left towards the depot."""
        return self._at.get(node, ())

    def is_usable(self, link: Link) -> bool:
        return link in self._entries

    def modes(self, task: Task) -> list[Mode]:
        if Arc(task.start, task.end, task.link) not in self._numbers:
            return [Mode(None, ((state, 0),), state) for state in self.states_at(task.start)]
        return [
            Mode(self._arcs[self._histories[target][-1]], tuple(entries), target)
            for target, entries in sorted(self._entries.get(task.link, {}).items())
        ]

    def follow(self, driven: Iterable[Arc]) -> Iterator[Amount | None]:
        """The cost of the turn into each arc, from the depot on. None if it is illegal."""
        state = SETTING_OUT
        for number in map(self._numbers.__getitem__, driven):
            state, cost = self._onward[state].get(number, (self._states[number,], None))
            yield cost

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

    def _legal_steps(self) -> list[dict[int, tuple[int, Amount]]]:
        """By state and next arc: the next state, and the cost of the turn."""
        onward: list[dict[int, tuple[int, Amount]]] = []
        doubtful = []
        for state, past in enumerate(self._histories):
            onward.append({})
            for number in self._leaving.get(self.nodes[state], ()):
                ends = [(*past[first:], number) for first in range(len(past) + 1)]
                costs = [self._listed.get(path) for path in ends[:-1]]
                if BANNED in costs:
                    continue
                cost: Amount = sum(one for one in costs if not isinstance(one, str | None))
                if past and costs[-1] in (None, ALLOWED):
                    last, arc = self._arcs[past[-1]], self._arcs[number]
                    cost += self._priced_by_angle(last, arc)
                    if self._is_barred_u_turn(last, arc, costs[-1]):
                        doubtful.append((state, number))
                target = next(self._states[path] for path in ends if path in self._states)
                onward[state][number] = target, cost
        self._bar_unforced(onward, doubtful)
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

    def _bar_unforced(
        self, onward: list[dict[int, tuple[int, Amount]]], u_turns: list[tuple[int, int]]
    ) -> None:
        """A U-turn stays where no other legal way leads on, and in the end back to the depot."""
        homeward, barred = self._homeward(onward) if u_turns else set(), set(u_turns)
        removed = {}
        for state, number in u_turns:
            others = (to for n, (to, _) in onward[state].items() if (state, n) not in barred)
            if not homeward.isdisjoint(others):
                removed[state, number] = onward[state].pop(number)
        # Each may have gone because of another, as in a ring whose exit is banned.
        trapped = homeward - self._homeward(onward) if removed else set()
        for (state, number), step in removed.items():
            if state in trapped:
                onward[state][number] = step

    def _reached(self) -> set[int]:
        successors = {s: [to for to, _ in own.values()] for s, own in enumerate(self._onward)}
        return reachable([SETTING_OUT], successors)

    def _homeward(self, onward: list[dict[int, tuple[int, Amount]]]) -> set[int]:
        predecessors = defaultdict(list)
        for state, own in enumerate(onward):
            for target, _ in own.values():
                predecessors[target].append(state)
        home = (state for state, node in enumerate(self.nodes) if node == self._depot)
        return reachable(home, predecessors)
