"""The terms that a town's rows give, such as windows, and the fleet's duties."""

from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from deap_mcgrp.formats.instances.kinds import KindNames
from deap_mcgrp.formats.instances.load_columns import read_loads
from deap_mcgrp.formats.instances.time_columns import TimeColumns
from deap_mcgrp.formats.text.sheet import NOTHING, Sheet
from deap_mcgrp.model.amounts.quantities import time_of_day
from deap_mcgrp.model.amounts.units import Amount
from deap_mcgrp.model.errors import InputError
from deap_mcgrp.model.town.terms import OF_WEEK, Duty, Terms

NUMERIC_TERMS = ("service_time", "earliest", "latest", "penalty")
TERMS = dict.fromkeys((*NUMERIC_TERMS, "vehicles", *OF_WEEK), ())
DUTY: dict[str, Sequence[str]] = {
    **dict.fromkeys(("earliest", "latest", "max_time"), ()),
    "break": ("break_time",),
    **dict.fromkeys(("break_earliest", "break_latest", "max_load", "max_tasks"), ()),
}
_IF_UNUSED = {
    "window": ("this window is", "it bars no driving"),
    "vehicles": ("these vehicles are", "closed_to keeps kinds off a street"),
    "penalty": ("this penalty is", "an optional task needs a demand too, or yes under required"),
    "frequency": ("this frequency is", "a task needs a demand too, or yes under required"),
}
_USUAL_SHIFT = 1 / 3  # of a day


class Window(NamedTuple):
    earliest: Amount | None = None
    latest: Amount | None = None


class Night(NamedTuple):
    """The hours of a fleet that may be out at midnight."""

    first: Amount
    last: Amount
    day: Amount

    @classmethod
    def of(cls, duties: Collection[Duty], day: Amount | None) -> "Night | None":
        if not (day and duties):
            return None
        starts = [duty.earliest or 0 for duty in duties]
        ends = (
            duty.latest or start + (duty.max_time or _USUAL_SHIFT * day)
            for duty, start in zip(duties, starts, strict=True)
        )
        return cls(min(starts), last, day) if (last := max(ends)) > day else None

    def placed(self, window: Window) -> Window:
        """What cannot be meant for the evening is on the next day."""
        earliest, latest = window
        if latest is None:
            is_next = (
                earliest is not None and earliest < self.first and earliest + self.day < self.last
            )
        elif latest < (earliest or 0):
            return Window(earliest, latest + self.day)
        else:
            is_next = latest < self.first
        return Window(*(time if time is None else time + self.day * is_next for time in window))


class TermRows:
    """Of a table of streets or of nodes."""

    def __init__(self, sheet: Sheet, times: TimeColumns, kinds: KindNames) -> None:
        self.sheet, self._unit = sheet, times.unit
        self.windows = _windows(sheet, times)
        self._services = times.read(sheet, "service_time")
        self._demands = read_loads(sheet, "demand")
        self._vehicles, self._penalties = kinds.read(sheet, "vehicles"), sheet.numbers("penalty")
        self._week = {name: list(map(_stated, sheet.texts(name))) for name in OF_WEEK}
        columns: dict[str, Sequence[object]] = {
            "frequency": [(cell or "").strip("0.,") or None for cell in self._week["frequency"]],
            "window": [None if window == Window() else window for window in self.windows],
            "vehicles": self._vehicles,
            "penalty": [penalty or None for penalty in self._penalties],
        }
        self._unused = {
            name: {row for row, cell in enumerate(cells) if cell is not None}
            for name, cells in columns.items()
        }

    def take_window(self, row: int) -> Window:
        self._unused["window"].discard(row)
        return self.windows[row]

    def terms(self, rows: Sequence[int], night: Night | None, is_task: bool = True) -> Terms:
        """Where several rows list one street, the tightest of each holds."""
        windows = [
            _upright(self.sheet, row, self.take_window(row), night, self._unit) for row in rows
        ]
        starts, ends = (
            [one for one in own if one is not None] for own in zip(*windows, strict=True)
        )
        services = [one for row in rows if (one := self._services[row]) is not None]
        demands = [pair for row in rows for pair in self._demands[row].items() if is_task]
        lists = [{*kinds} for row in rows if (kinds := self._vehicles[row]) is not None]
        penalties = [one for row in rows if is_task and (one := self._penalties[row]) is not None]
        self._unused["vehicles"].difference_update(rows)
        for name in "penalty", "frequency":
            self._unused[name].difference_update(rows if is_task else ())
        frequency, days = (self._agreed(name, rows) if is_task else None for name in OF_WEEK)
        with _blaming(self.sheet, rows[-1]):
            return Terms(
                earliest=max(starts, default=None),
                latest=min(ends, default=None),
                service_time=max(services, default=None),
                demands=dict(sorted(demands, key=lambda pair: pair[1])),
                vehicles=set.intersection(*lists) if lists else None,
                penalty=max(penalties, default=None),
                frequency=frequency,
                days=days,
            )

    def _agreed(self, name: str, rows: Sequence[int]) -> str | None:
        cells = [cell for row in rows if (cell := self._week[name][row])]
        if len({cell.casefold() for cell in cells}) > 1:
            cause = f"the two rows of this street differ in {name}, and {cells[0]!r} holds"
            self.sheet.warn(rows[-1], cause)
        return next(iter(cells), None)

    def says_anything(self, row: int) -> bool:
        cells = *self.windows[row], self._services[row], self._vehicles[row], self._penalties[row]
        has_week = any(own[row] for own in self._week.values())
        return any(cell is not None for cell in cells) or bool(self._demands[row]) or has_week

    def tell_of_unused(self) -> None:
        for name, rows in self._unused.items():
            if rows:
                subject, advice = _IF_UNUSED[name]
                cause = f"{subject} NOT USED, since the row is not served; {advice}"
                self.sheet.warn(min(rows), cause)


def read_duties(sheet: Sheet, times: TimeColumns, defaults: dict[int, Window]) -> dict[int, Duty]:
    """Of the rows that have `defaults`, which are their depots' hours."""
    hours, breaks = _windows(sheet, times), _windows(sheet, times, "break_")
    max_times, lengths = times.read(sheet, "max_time"), times.read(sheet, "break")
    no_limit = dict.fromkeys(("unlimited", *NOTHING))
    loads, tasks = (sheet.numbers_or_words(name, no_limit) for name in ("max_load", "max_tasks"))
    capacities, duties = read_loads(sheet, "capacity"), {}
    for row, default in defaults.items():
        pairs = zip(hours[row], default, strict=True)
        own = working_hours(sheet, row, Window(*(b if a is None else a for a, b in pairs)), times)
        night = Night.of([Duty(**own._asdict(), max_time=max_times[row])], times.day)
        rest = _upright(sheet, row, breaks[row], night, times.unit)
        if rest != Window() and not lengths[row]:
            sheet.warn(row, "the break has no length in a break column, so NONE is planned")
        if lengths[row] and rest.latest is not None and rest.latest <= (own.earliest or 0):
            sheet.warn(row, "the vehicle sets out after break_latest, so it gets NO BREAK")
        with _blaming(sheet, row):
            duties[row] = Duty(
                **own._asdict(),
                max_time=max_times[row],
                break_time=lengths[row] or None,
                break_earliest=rest.earliest,
                break_latest=rest.latest,
                capacities=capacities[row],
                max_load=loads[row],
                max_tasks=tasks[row],  # type: ignore[arg-type]
            )
    return duties


def working_hours(sheet: Sheet, row: int, window: Window, times: TimeColumns) -> Window:
    """A day that ends before it starts is a night shift."""
    return _upright(sheet, row, window, Night(0, 0, times.day) if times.day else None, times.unit)


def _stated(cell: str) -> str | None:
    return None if cell.casefold() in (*NOTHING, "any", "*") else cell


def _windows(sheet: Sheet, times: TimeColumns, prefix: str = "") -> list[Window]:
    return list(map(Window, *(times.read(sheet, prefix + end) for end in Window._fields)))


def _upright(sheet: Sheet, row: int, window: Window, night: Night | None, unit: str) -> Window:
    earliest, latest = window = night.placed(window) if night else window
    if earliest is not None and latest is not None and latest < earliest:
        opens, closes = (time_of_day(time, unit) for time in (earliest, latest))
        hint = "a night shift in the fleet" if unit else "the town's unit of time"
        cause = f"the window is upside down: it closes at {closes}, before it opens at {opens}"
        raise sheet.error(row, f"{cause}. To pass midnight it needs {hint}")
    return window


@contextmanager
def _blaming(sheet: Sheet, row: int) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise sheet.error(row, error) from None
