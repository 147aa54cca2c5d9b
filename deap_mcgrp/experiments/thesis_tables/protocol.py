"""Which runs each table and figure needs. Equal runs have equal keys, so tables share them."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from deap_mcgrp.datasets.catalogue import read
from deap_mcgrp.evolution.algorithms import ALGORITHMS
from deap_mcgrp.evolution.parameters import Parameters
from deap_mcgrp.experiments.sweeps.jobs import Job, jobs_for
from deap_mcgrp.experiments.thesis_tables.published import evolution_tables
from deap_mcgrp.model.errors import InputError
from deap_mcgrp.model.instances.instance import Instance

CBMIX = tuple(f"CBMix{number}" for number in range(1, 24))
TABLES = (15, 17, *range(19, 29), *range(37, 59))
_STUDIED = "CBMix19"  # the instance of the thesis's tables on parameters and parts
# The column that tells a table's rows apart; then each row's entry there, change and figure.
_STUDIES: dict[int, tuple[str, list[tuple[object, dict[str, Any], int]]]] = {
    **{
        table: (name, [(value, {name: value}, figure + n) for n, value in enumerate(values)])
        for table, name, values, figure in (
            (19, "population", (50, 75, 100), 34),
            (20, "crossover_probability", (0.45, 0.7, 0.95), 37),
            (21, "local_search_probability", (0.5, 0.75, 1.0), 40),
        )
    },
    26: (
        "crossover",
        [(name, {"crossovers": name}, n) for name, n in (("PMX", 47), ("OX", 46), ("ERX", 48))],
    ),
}


class Case(NamedTuple):
    """The runs, one a seed, of which the one with the highest I_H gives a row or a figure."""

    labels: dict[str, Any]
    jobs: list[Job]
    figures: tuple[int, ...] = ()


@dataclass(frozen=True)
class Protocol:
    algorithm: str = "thesis"
    seeds: int = 5
    generations: int | None = None
    names: Sequence[str] = CBMIX

    @property
    def budget(self) -> str:
        runs = "1 run" if self.seeds == 1 else f"best I_H of {self.seeds} runs"
        if self.generations is not None:
            return f"{self.algorithm}; {runs}; {self.generations} generations"
        length = "the default time limit" if self.algorithm == "plus" else "Table 17's stop rules"
        return f"{self.algorithm}; {runs}; {length}"

    def default_tables(self) -> list[int]:
        """All that apply to the algorithm and need no instance but those chosen."""
        return [
            table
            for table in TABLES
            if self._applies(table) and self._own_instance(table) in (None, *self.names)
        ]

    def cases(self, table: int) -> list[Case]:
        if table not in TABLES:
            raise InputError(f"there is no Table {table}; choose from 15, 17, 19-28 and 37-58")
        if not self._applies(table):
            raise InputError("Table 25 does not apply to plus, whose front is not its population")
        if table in _STUDIES:
            column, rows = _STUDIES[table]
            return [
                Case({column: entry}, self._jobs(_STUDIED, **change), (figure,))
                for entry, change, figure in rows
            ]
        if table == 25:
            tasks = len(self.instance(_STUDIED).tasks)
            most = self.generations or int(ALGORITHMS["thesis"].stop_rules(tasks)["generations"])
            jobs = self._jobs(_STUDIED, clone_management=False, stop_at_rni=1, generations=most)
            return [Case({}, jobs, (45,))]
        if name := self._own_instance(table):
            return [Case({"table": table, "instance": name}, self._jobs(name))]
        if table in (15, 17):
            return [Case({"instance": name}, self._jobs(name)) for name in self.names]
        algorithms = ("thesis", "xnsga2") if self.algorithm == "thesis" else (self.algorithm,)
        return [
            self._comparison(name, algorithm) for name in self.names for algorithm in algorithms
        ]

    def instance(self, name: str) -> Instance:
        if name not in self._instances:
            self._instances[name] = read(name)
        return self._instances[name]

    @cached_property
    def _instances(self) -> dict[str, Instance]:
        return {}

    def _comparison(self, name: str, algorithm: str) -> Case:
        figures = [] if algorithm == "xnsga2" else [49 + CBMIX.index(name)]
        if name == _STUDIED:
            figures.append(44 if algorithm == "xnsga2" else 43)
        labels = {"instance": name, "algorithm": algorithm}
        return Case(labels, self._jobs(name, algorithm=algorithm), tuple(figures))

    def _applies(self, table: int) -> bool:
        return not (table == 25 and self.algorithm == "plus")

    def _own_instance(self, table: int) -> str | None:
        return _STUDIED if table in (*_STUDIES, 24, 25) else evolution_tables().get(table)

    def _jobs(self, name: str, **changes: Any) -> list[Job]:
        values = {"algorithm": self.algorithm, "generations": self.generations} | changes
        settings = [Parameters.from_mapping(values | {"seed": 1 + n}) for n in range(self.seeds)]
        return jobs_for(self.instance(name), settings)
