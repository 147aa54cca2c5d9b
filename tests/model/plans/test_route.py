"""A route has named fields, and still does all that the named tuple of three did."""

import copy
import pickle
from collections import namedtuple
from dataclasses import FrozenInstanceError, replace

import pytest

from deap_mcgrp import Task
from deap_mcgrp.model.plans.route import Route, Stop, Visit

VISITS = (Visit(Task.at(2, id="bin"), 2, 2),)
WITH_STOP = Route(VISITS, 7, 3, vehicle="van", stops=(Stop(1, 4),), fixed_cost=5)


@pytest.mark.parametrize(
    "use",
    [
        *(list, len, hash, lambda one: isinstance(one, tuple)),
        lambda one: (one[0], one[-1], one[1:]),
        lambda one: (one == (VISITS, 7, 3), one != (VISITS, 7, 3), one < (VISITS, 8, 0)),
        lambda one: (one._fields, one._asdict(), one._replace(cost=9)),
    ],
)
def test_it_behaves_as_a_named_tuple(use):
    fields = {"visits": VISITS, "cost": 7, "load": 3}
    assert use(Route(**fields)) == use(namedtuple("Route", fields)(**fields))


def test_copies_keep_every_field():
    for twin in copy.deepcopy(WITH_STOP), pickle.loads(pickle.dumps(WITH_STOP)), replace(WITH_STOP):
        assert (twin, twin.fixed_cost) == (WITH_STOP, 5)
    assert replace(WITH_STOP, stops=()) != WITH_STOP
    with pytest.raises(FrozenInstanceError):
        WITH_STOP.vehicle = "truck"
