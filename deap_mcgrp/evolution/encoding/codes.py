"""Routes as the whole numbers that the kernels know them by."""

from collections.abc import Sequence
from functools import cached_property

from deap_mcgrp._native.common.problem import Problem
from deap_mcgrp.evolution.encoding.homes import Home, genes_of, homes_of
from deap_mcgrp.evolution.encoding.marks import CodedRoute
from deap_mcgrp.evolution.encoding.problem import Sides, problem_of, sides_of
from deap_mcgrp.model.audit.pricing import Distances, Passage, drive, passages_of
from deap_mcgrp.model.distances.network import Network
from deap_mcgrp.model.plans.route import Route, Stop, Visit, in_order
from deap_mcgrp.model.plans.rules import Rules
from deap_mcgrp.model.plans.start import key_of


class Codebook:
    def __init__(self, network: Network, rules: Rules) -> None:
        self.network, self._rules = network, rules
        self._vehicles, self._facilities = network.instance.vehicle_types, list(network.stops)

    @cached_property
    def problem(self) -> Problem:
        """This finds the shortest paths."""
        return problem_of(self.network, self._rules, self._sides)

    def coded(self, routes: Sequence[Route]) -> list[CodedRoute]:
        return list(map(self._coded, routes, self._genes(routes)))

    def _genes(self, routes: Sequence[Route]) -> list[list[int]]:
        """Each visit to a task has its own. Of those, a route gets the ones that it has today."""
        genes = [[self._of_task[visit.task.id][0] for visit in one.visits] for one in routes]
        if not self.network.instance.has_repeats:
            return genes
        free = {key: list(own) for key, own in self._of_task.items()}
        left = [(at, place) for at, one in enumerate(routes) for place in range(len(one.visits))]
        homes = {key: {*home.tasks} for key, home in self._homes.items()}
        for is_choosy in True, False:
            waiting, left = left, []
            for at, place in waiting:
                visit, at_home = routes[at].visits[place], homes.get(key_of(routes[at]), ())
                own = (x for x in free[visit.task.id] if visit in dict(self._sides[x]))
                if (gene := next((x for x in own if x in at_home or not is_choosy), None)) is None:
                    left.append((at, place))
                else:
                    genes[at][place] = gene
                    free[visit.task.id].remove(gene)
        return genes

    def _coded(self, route: Route, genes: Sequence[int]) -> CodedRoute:
        vehicle = self.network.instance.vehicle_named[route.vehicle]
        passages = passages_of(self.network, vehicle, route.visits, route.stops)
        modes = zip(in_order(route.visits, route.stops), passages, strict=True)
        served = (passage for one, passage in modes if isinstance(one, Visit))
        codes = tuple(map(self._codes.__getitem__, zip(genes, served, strict=True)))
        between = (stop for stop in route.stops if 0 < stop.after < len(codes))
        stops = tuple((after, self._facilities.index(node)) for after, node in between)
        ending = 0
        if self.network.endings and route.stops:
            ending = self._facilities.index(route.stops[-1].node)
        return CodedRoute(
            codes, self._vehicles.index(vehicle), stops, ending, max(0, route.day - 1)
        )

    def decoded(self, route: CodedRoute, distances: Distances | None = None) -> Route:
        """It is priced by the search's own distances, unless others are given."""
        network, vehicle, modes = self.network, self._vehicles[route.kind], self._modes
        stops = [Stop(after, self._facilities[facility]) for after, facility in route.stops]
        if network.endings:
            stops.append(Stop(len(route.codes), self._facilities[route.ending]))
        elif network.instance.tips:
            tip = network.last_tip(modes[route.codes[-1]][1].row, vehicle)
            stops.append(Stop(len(route.codes), tip))
        visits, day = [modes[code][0] for code in route.codes], route.day + 1
        return drive(distances or network, vehicle, visits, stops).on(
            day * bool(network.instance.days)
        )

    @cached_property
    def _sides(self) -> list[Sides]:
        locked_from = dict(pair for home in self._homes.values() for pair in home.directions)
        tasks = enumerate(self.network.instance.work)
        return [sides_of(self.network, task, locked_from.get(gene)) for gene, task in tasks]

    @cached_property
    def _homes(self) -> dict[tuple[int, int], Home]:
        """By the keys of today's routes."""
        if not (start := self._rules.start):
            return {}
        homes = homes_of(self.network.instance, start)
        return dict(zip(map(key_of, start.routes), homes, strict=True))

    @cached_property
    def _of_task(self) -> dict[str, list[int]]:
        return genes_of(self.network.instance)

    @cached_property
    def _modes(self) -> dict[int, tuple[Visit, Passage]]:
        modes: dict[int, tuple[Visit, Passage]] = {}
        for task, sides in enumerate(self._sides):
            own = ((visit, passage) for visit, passages in sides for passage in passages)
            modes.update(enumerate(own, task * self.problem.most_modes))
        return modes

    @cached_property
    def _codes(self) -> dict[tuple[int, Passage], int]:
        most = self.problem.most_modes
        return {(code // most, passage): code for code, (_, passage) in self._modes.items()}
