"""Padding: what a route would save by serving each trip's tasks in their best order."""

from threading import get_ident

from deap_mcgrp._native.padding.trimmer import Trimmer
from deap_mcgrp.evolution.encoding.codes import Codebook
from deap_mcgrp.evolution.encoding.marks import CodedRoute
from deap_mcgrp.model.audit.pricing import Distances
from deap_mcgrp.model.plans.route import Route


class Padding:
    def __init__(self, codebook: Codebook) -> None:
        self._codebook, self._network = codebook, codebook.network
        self._stops = list(self._network.stops.values())
        self._trimmers: dict[int, Trimmer] = {}

    def measured(self, route: CodedRoute) -> int:
        return self._trim(route)[1]

    def confirmed(self, route: Route, distances: Distances) -> int:
        """As much of it as other distances bear out. The search only proposes the better order."""
        trimmed, saved = self._trim(coded := self._codebook.coded(route))
        if not saved:
            return 0
        before, after = (self._codebook.decoded(one, distances).cost for one in (coded, trimmed))
        ticks = self._network.instance.cost_unit.ticks
        return max(0, min(saved, ticks(before) - ticks(after)))

    def trimmed(self, route: Route) -> Route:
        return self._codebook.decoded(self._trim(self._codebook.coded(route))[0])

    def _trim(self, route: CodedRoute) -> tuple[CodedRoute, int]:
        closing = self._network.closings[self._network.instance.vehicle_types[route.kind].ends]
        trip_ends = [(after, self._stops[facility]) for after, facility in route.stops]
        codes, saved, row, trimmer = list[int](), 0, closing.row, self._trimmer
        for after, end in (*trip_ends, (len(route.codes), closing)):
            trip, saving = trimmer.trimmed(route.codes[len(codes) : after], row, end.column)
            codes += trip
            saved, row = saved + saving, end.row
        return CodedRoute(tuple(codes), route.kind, route.stops), saved

    @property
    def _trimmer(self) -> Trimmer:
        """Each thread has its own."""
        if (thread := get_ident()) not in self._trimmers:
            self._trimmers[thread] = Trimmer(self._codebook.problem)
        return self._trimmers[thread]
