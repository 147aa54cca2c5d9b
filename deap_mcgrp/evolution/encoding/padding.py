"""Padding: what a route would save by serving each trip's tasks in their best order."""

from threading import get_ident

from deap_mcgrp._native.padding.trimmer import Trimmer
from deap_mcgrp.evolution.encoding.codes import Codebook
from deap_mcgrp.evolution.encoding.marks import CodedRoute
from deap_mcgrp.model.audit.faults import delays
from deap_mcgrp.model.audit.pricing import Distances
from deap_mcgrp.model.plans.route import Route


class Padding:
    def __init__(self, codebook: Codebook) -> None:
        self._codebook, self._network = codebook, codebook.network
        self._trimmers: dict[int, Trimmer] = {}

    def measured(self, route: CodedRoute) -> int:
        return self._trim(route)[1]

    def confirmed(self, route: Route, distances: Distances) -> int:
        """As much of it as other distances bear out. The search only proposes the better order."""
        trimmed, saved = self._trim(coded := self._codebook.coded([route])[0])
        if not saved:
            return 0
        before, after = (self._codebook.decoded(one, distances) for one in (coded, trimmed))
        if any(delays(self._network.instance, after)):
            return 0
        ticks = self._network.instance.cost_unit.ticks
        return max(0, min(saved, ticks(before.cost) - ticks(after.cost)))

    def trimmed(self, route: Route) -> Route:
        return self._codebook.decoded(self._trim(*self._codebook.coded([route]))[0])

    def _trim(self, route: CodedRoute) -> tuple[CodedRoute, int]:
        codes, saved = self._trimmer.trimmed(route.codes, route.kind, route.stops, route.ending)
        return route._replace(codes=codes), saved

    @property
    def _trimmer(self) -> Trimmer:
        """Each thread has its own."""
        if (thread := get_ident()) not in self._trimmers:
            self._trimmers[thread] = Trimmer(self._codebook.problem)
        return self._trimmers[thread]
