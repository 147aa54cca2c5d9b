"""The number and the name of each route of a table."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import count

_NUMBER = re.compile(r"([1-9][0-9]{0,8})([.,]0+)?")  # as a spreadsheet may write it


def same_spelling(routes: Sequence[str], names: Sequence[str]) -> list[str]:
    """Each row's route, however the row spells it. It may use the route's name, too."""
    spellings: dict[str, str] = {}
    routes = [spellings.setdefault(route.casefold(), _plain(route)) for route in routes]
    owners = {name.casefold(): route for route, name in _names(routes, names).items()}
    return [route if _number(route) else owners.get(route.casefold(), route) for route in routes]


def numbers_and_names(routes: Sequence[str], names: Sequence[str]) -> dict[str, tuple[int, str]]:
    """From each row's `route` and `route_name`. Routes that have no number get the free ones."""
    numbers, named = {route: _number(route) for route in routes}, _names(routes, names)
    taken = set(numbers.values())
    free = (number for number in count(1) if number not in taken)
    return {
        route: (number, named.get(route, "")) if number else (next(free), named.get(route, route))
        for route, number in numbers.items()
    }


def _names(routes: Sequence[str], names: Sequence[str]) -> dict[str, str]:
    """A row that was moved still has its old route's name, so most rows decide."""
    votes = Counter(pair for pair in zip(routes, map(_plain, names), strict=True) if pair[1])
    repeats_numbers = any(route == name and _number(name) for route, name in votes)
    named: dict[str, str] = {}
    for (route, name), _ in votes.most_common():
        if route not in named and name not in named.values():
            named[route] = name
    return {
        route: name
        for route, name in named.items()
        if name != route and not (repeats_numbers and _number(name))
    }


def _number(route: str) -> int:
    return int(match[1]) if (match := _NUMBER.fullmatch(route)) else 0


def _plain(route: str) -> str:
    return str(_number(route) or route)
