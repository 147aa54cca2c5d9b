"""An instance as a reader has gathered it. It knows each task's line, for errors to point at."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from deap_mcgrp.formats.instances.options import Options
from deap_mcgrp.model.amounts.units import Amount
from deap_mcgrp.model.errors import InputError, InputWarning, TaskError, UnreachableError
from deap_mcgrp.model.instances.instance import Instance
from deap_mcgrp.model.town.streets import Link, Task


@dataclass
class Draft:
    source: str | Path
    links: list[Link] = field(default_factory=list)
    tasks: list[Task] = field(default_factory=list)
    fields: dict[str, Any] = field(default_factory=dict)  # the other arguments of Instance
    _origins: list[tuple[str | Path, int]] = field(default_factory=list)

    def add_task(self, task: Task, line: int, source: str | None = None) -> None:
        self.tasks.append(task)
        self._origins.append((source or self.source, line))

    def note_loss(self, demands: Sequence[Amount]) -> None:
        """Of tasks that are no longer among `tasks`."""
        if demands:
            total = sum(demands) + sum(task.demand for task in self.tasks)
            share = (
                sum(demands) / total if any(demands) else 1 / (1 + len(self.tasks) / len(demands))
            )
            self.fields["lost_share"] = 1 - (1 - self.fields.get("lost_share", 0)) * (1 - share)

    def instance(self, options: Options = Options()) -> Instance:  # noqa: B008 (it is immutable)
        self.fields |= {"penalty": options.penalty, "split_heavy": bool(options.split_heavy)}
        self.fields |= {} if options.days is None else {"days": options.days}
        try:
            return Instance(links=tuple(self.links), tasks=tuple(self.tasks), **self.fields)
        except UnreachableError as error:
            causes = error.causes
        except TaskError as error:
            raise InputError.at(*self._origins[error.index], error) from None
        except InputError as error:
            raise InputError.at(self.source, None, error) from None
        listed = "\n".join(self._described(index, cause) for index, cause in causes.items())
        if len(causes) == len(self.tasks) > 1:
            hint = ", and is there a way to a tip and back" * bool(self.fields.get("tips"))
            raise InputError(f"{listed}\nThat is every task. Is the depot the right one{hint}?")
        if not options.drop_unreachable:
            advice = "; --drop-unreachable leaves it out"
            if len(causes) > 1:
                advice = f"\n--drop-unreachable leaves these {len(causes)} tasks out"
            raise InputError(listed + advice)
        heading = f"{len(causes)} of {len(self.tasks)} tasks are left out, and will not be served:"
        warnings.warn(f"{heading}\n{listed}", InputWarning, stacklevel=2)
        lost = [self.tasks[index].demand for index in causes]
        self.tasks = [task for index, task in enumerate(self.tasks) if index not in causes]
        self._origins = [at for index, at in enumerate(self._origins) if index not in causes]
        kept = {task.id for task in self.tasks}
        self.fields["terms"] = {k: v for k, v in self.fields.get("terms", {}).items() if k in kept}
        self.note_loss(lost)
        return self.instance(options)

    def _described(self, index: int, cause: str) -> str:
        task = self.tasks[index]
        name = self.fields.get("names", {}).get(task.id)
        ends = f"from {task.start} to {task.end}" if task.start != task.end else ""
        about = ", ".join(filter(None, (name and repr(name), ends)))
        return str(InputError.at(*self._origins[index], cause)) + (f" ({about})" if about else "")
