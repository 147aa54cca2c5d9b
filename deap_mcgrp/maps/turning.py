"""Settles a town's table of turns, and which streets its bans cut off."""

from collections.abc import Collection, Mapping

from deap_mcgrp.maps import medians
from deap_mcgrp.maps.manoeuvres import Manoeuvre, cut_off, manoeuvres, turns_of
from deap_mcgrp.maps.request import Request
from deap_mcgrp.maps.stops import StreetPart, StreetParts
from deap_mcgrp.maps.street_map import StreetMap
from deap_mcgrp.model.town.fleet import Places
from deap_mcgrp.model.town.turns import AS_U_TURN, BANNED, Turn, TurnCost, TurnCosts

_BY_BANS, _BY_U_TURN = "cut off by banned turns", "can be reached or left only by a U-turn"


def settle_turns(
    town: StreetMap,
    stretches: Mapping[int, StreetParts],
    ids: Mapping[StreetPart, str],
    places: Places,
    stops: Collection[int],
    request: Request,
) -> tuple[list[Turn], dict[StreetPart, str]]:
    """With the parts that are cut off, and why. `stops` are the nodes that must stay in use."""
    found, costs = manoeuvres(town, stretches), request.turn_costs
    kept, barred = dict(ids), dict[StreetPart, str]()
    while (found or request.both_sides) and (
        unusable := cut_off(town, places, kept, turns_of(found, kept), costs)
    ):
        anyhow = set(cut_off(town, places, kept, turns_of(found, kept), TurnCosts()))
        barred |= {stretch: _BY_BANS if stretch in anyhow else _BY_U_TURN for stretch in unusable}
        kept = {stretch: name for stretch, name in kept.items() if stretch not in barred}
    u_turns: dict[Manoeuvre, TurnCost] = {}
    if costs.u == BANNED:
        u_turns = {one: AS_U_TURN for one in medians.u_turns(town, stretches) if one not in found}
    # As with any U-turn, one stays allowed where the work leaves no other way.
    while u_turns:
        blocked = set(cut_off(town, places, kept, turns_of(found | u_turns, kept), costs))
        reached = {end for stretch in kept if stretch not in blocked for end in stretch.ends}
        stranded = set(stops) - reached
        needed = {one for one in blocked if one.street.is_served or stranded & {*one.ends}}
        if not needed:
            break
        forced = [one for one in u_turns if not needed.isdisjoint(one[1])]
        forced = forced or [one for one in u_turns if blocked & {one[1][0], one[1][-1]}]
        for one in forced or list(u_turns):
            del u_turns[one]
    return turns_of(found | u_turns, kept), barred
