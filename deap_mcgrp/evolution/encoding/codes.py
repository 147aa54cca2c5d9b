"""Routes as the whole numbers that the kernels know them by."""

from functools import cached_property

from deap_mcgrp._native.common.problem import Problem
from deap_mcgrp.evolution.encoding.marks import CodedRoute
from deap_mcgrp.evolution.encoding.problem import Sides, problem_of, sides_of
from deap_mcgrp.model.audit.pricing import Distances, Passage, drive, passages_of
from deap_mcgrp.model.distances.network import Network
from deap_mcgrp.model.plans.route import Route, Stop, Visit, in_order
from deap_mcgrp.model.plans.rules import Rules


class Codebook:
    def __init__(self, network: Network, rules: Rules) -> None:
        self.network, self._rules = network, rules
        self._vehicles, self._facilities = network.instance.vehicle_types, list(network.stops)

    @cached_property
    def problem(self) -> Problem:
        """This finds the shortest paths."""
        return problem_of(self.network, self._rules, self._sides)

    def coded(self, route: Route) -> CodedRoute:
        vehicle = self.network.instance.vehicle_named[route.vehicle]
        passages = passages_of(self.network, vehicle, route.visits, route.stops)
        modes = zip(in_order(route.visits, route.stops), passages, strict=True)
        codes = tuple(self._codes[one, passage] for one, passage in modes if isinstance(one, Visit))
        between = (stop for stop in route.stops if 0 < stop.after < len(codes))
        stops = tuple((after, self._facilities.index(node)) for after, node in between)
        ending = 0
        if self.network.endings and route.stops:
            ending = self._facilities.index(route.stops[-1].node)
        return CodedRoute(codes, self._vehicles.index(vehicle), stops, ending)

    def decoded(self, route: CodedRoute, distances: Distances | None = None) -> Route:
        """It is priced by the search's own distances, unless others are given."""
        network, vehicle, modes = self.network, self._vehicles[route.kind], self._modes
        stops = [Stop(after, self._facilities[facility]) for after, facility in route.stops]
        if network.endings:
            stops.append(Stop(len(route.codes), self._facilities[route.ending]))
        elif network.instance.tips:
            tip = network.last_tip(modes[route.codes[-1]][1].row, vehicle)
            stops.append(Stop(len(route.codes), tip))
        return drive(distances or network, vehicle, [modes[code][0] for code in route.codes], stops)

    @cached_property
    def _sides(self) -> list[Sides]:
        homes = self._rules.start.routes if self._rules.start else ()
        locked_from = {task: node for home in homes for task, node in home.in_order}
        return [
            sides_of(self.network, task, locked_from.get(task.id))
            for task in self.network.instance.tasks
        ]

    @cached_property
    def _modes(self) -> dict[int, tuple[Visit, Passage]]:
        modes: dict[int, tuple[Visit, Passage]] = {}
        for task, sides in enumerate(self._sides):
            own = ((visit, passage) for visit, passages in sides for passage in passages)
            modes.update(enumerate(own, task * self.problem.most_modes))
        return modes

    @cached_property
    def _codes(self) -> dict[tuple[Visit, Passage], int]:
        return {mode: code for code, mode in self._modes.items()}
