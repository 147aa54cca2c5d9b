"""`solve`, and the result that it returns."""

from dataclasses import dataclass
from functools import cached_property, partial
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from deap_mcgrp.evolution.history import Sample
from deap_mcgrp.evolution.own.loading import Operator
from deap_mcgrp.evolution.own.reference import ROLES, Reference, is_argument
from deap_mcgrp.evolution.parameters import Parameters
from deap_mcgrp.evolution.search import Search
from deap_mcgrp.formats.results.front_csv import front_rows
from deap_mcgrp.formats.text.sheet_source import Source
from deap_mcgrp.model.instances.instance import Instance
from deap_mcgrp.model.plans.plan import Plan
from deap_mcgrp.solving import run_folder
from deap_mcgrp.solving.record import Record, record_run
from deap_mcgrp.solving.starting import start_from

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, repr=False)
class Result:
    """A finished run, as `solve` returns it."""

    _record: Record

    def __repr__(self) -> str:
        return f"<Result of {self._record.instance.name}: {len(self.plans)} plans>"

    @cached_property
    def front(self) -> "pd.DataFrame":
        """A DataFrame with a row for each plan, by rising cost. It is what front.csv holds."""
        import pandas as pd

        return pd.DataFrame(front_rows(self.plans))

    @cached_property
    def history(self) -> "pd.DataFrame":
        """A DataFrame of how the front grew, by generation. It is what history.csv holds."""
        import pandas as pd

        return pd.DataFrame(self._record.history, columns=list(Sample._fields))

    @property
    def plans(self) -> list[Plan]:
        """The front, in the order of `front`. So the first is the cheapest."""
        return self._record.plans

    @property
    def parameters(self) -> Parameters:
        """The run's parameters, with the algorithm's own choices filled in."""
        return self._record.parameters

    @property
    def stop_reason(self) -> str:
        """What ended the run: a parameter such as "time_limit", or your own "algorithm"."""
        return self._record.stop_reason

    @property
    def start(self) -> Plan | None:
        """The plan that the search started from, after any repair. None without `start`."""
        return self._record.today.plan if self._record.today else None

    def save(self, folder: str | PathLike[str]) -> None:
        """Write a run folder, for `check`, `export` and `report`. One with a run is refused."""
        run_folder.claim(Path(folder), self._record.instance)
        run_folder.write(Path(folder), self._record)


def solve(
    instance: Instance,
    *,
    mate: Operator | str | None = None,
    mutate: Operator | str | None = None,
    select: Operator | str | None = None,
    improve: Operator | str | None = None,
    start: "Source | None" = None,
    **parameters: Any,
) -> Result:
    """Search for the front of `instance`, and return a `Result`.

    The keywords are the fields of `Parameters`, such as `time_limit`, `seed` and `threads`. `mate`,
    `mutate`, `select` and `improve` replace the algorithm's own operators, and follow DEAP's
    conventions. They and `algorithm` may be functions, or "MODULE:NAME". `start` is a table of
    routes to search from: a path or a DataFrame.

    Raises `InputError` for a bad request, and `NoPlanError` if no plan keeps every rule.
    """
    if not isinstance(instance, Instance):
        raise TypeError(f"solve takes what deap_mcgrp.read returns, not {type(instance).__name__}")
    parameters |= {"mate": mate, "mutate": mutate, "select": select, "improve": improve}
    functions = {role: parameters[role] for role in ROLES if callable(parameters.get(role))}
    parameters |= {role: str(Reference.describing(own)) for role, own in functions.items()}
    for key in filter(is_argument, parameters):
        role, argument = key.split(".")
        if role in functions:
            functions[role] = partial(functions[role], **{argument: parameters[key]})
    search = Search(instance, Parameters.from_mapping(parameters), functions)
    if start is not None:
        start_from(search, start)
    return Result(record_run(search))
