"""Writes one plan's exports to a folder, and sees that no other plan's are taken for them."""

import warnings
from collections.abc import Collection
from pathlib import Path

from deap_mcgrp.formats.text.writing import encoded, make_writable, write_file
from deap_mcgrp.model.errors import InputError, InputWarning, warn_at
from deap_mcgrp.report.exports.calendar import CALENDAR, calendar_table
from deap_mcgrp.report.exports.changes import CHANGES, changes_table
from deap_mcgrp.report.exports.kinds import EXPORTS, Choice, Export
from deap_mcgrp.report.exports.unserved import UNSERVED, unserved_table


def export(choice: Choice, formats: Collection[str] | None, out: Path) -> list[str]:
    """With no `formats`, it writes the default ones, as far as the instance allows."""
    chosen = []
    for name in formats or [
        name for name, kind in EXPORTS.items() if kind.is_default(choice.instance)
    ]:
        if not (obstacle := EXPORTS[name].obstacle(choice, bool(formats))):
            chosen.append(name)
        elif formats:
            raise InputError.at(choice.run.folder, None, f"no {name} can be written: {obstacle}")
        else:
            warnings.warn(f"no {name} is written: {obstacle}", InputWarning, stacklevel=2)
    lists = _lists(choice)
    files = _files(choice, chosen) | {name: encoded(text) for name, text in lists.items() if text}
    make_writable(out)
    for name, text in files.items():
        write_file(out / name, text)
    for name in chosen:
        _remove_spare_files(EXPORTS[name], out, files)
    needless = [name for name in lists if name not in files and (out / name).is_file()]
    if stale := _stale_files(choice, out, files) + needless:
        cause = f"{', '.join(stale)} in it are not of this plan"
        warn_at(out, None, f"{cause}; remove them or export again")
    return list(files)


def _lists(choice: Choice) -> dict[str, str | None]:
    """They go with every format. None where the plan has no use for one."""
    instance, plan, start = choice.instance, choice.plan, choice.run.rules.start
    return {
        CHANGES: changes_table(instance, start, plan) if start else None,
        UNSERVED: unserved_table(instance, plan) if instance.penalties else None,
        CALENDAR: calendar_table(instance, plan) if instance.days else None,
    }


def _files(choice: Choice, formats: Collection[str]) -> dict[str, bytes]:
    kinds = (kind for name, kind in EXPORTS.items() if name in formats)
    return {name: text for kind in kinds for name, text in kind.files(choice).items()}


def _stale_files(choice: Choice, out: Path, written: Collection[str]) -> list[str]:
    """What an export in other formats left here, unless it agrees with this one."""
    left = {
        path: name
        for name, kind in EXPORTS.items()
        for pattern in (kind.pattern, *kind.of_all)
        for path in sorted(out.glob(pattern))
        if path.name not in written
    }
    possible = [name for name in set(left.values()) if not EXPORTS[name].obstacle(choice, False)]
    fresh = _files(choice, possible)
    return [path.name for path in left if path.read_bytes() != fresh.get(path.name)]


def _remove_spare_files(kind: Export, out: Path, written: Collection[str]) -> None:
    """One left from another plan would send a driver on a round that no longer exists."""
    for path in out.glob(kind.pattern) if kind.sign else ():
        if path.name not in written and kind.sign.encode() in path.read_bytes():
            path.unlink()
