import pytest
from hypothesis import given
from hypothesis import strategies as st

from deap_mcgrp.model.plans.front import non_dominated, thesis_hypervolume, thinned

from support import SHARED, needs_shared, read_rows


@needs_shared
def test_table_24_gives_the_published_hypervolume():
    rows = read_rows(SHARED / "thesis/tables/table24.csv")
    front = [(int(row["cost"]), int(row["balance"])) for row in rows]
    assert round(thesis_hypervolume(front), 6) == 0.902345


@pytest.mark.parametrize(
    ("front", "area"),
    [([], 0), ([(7, 3)], 0.25), ([(7, 0)], 0.75), ([(0, 0)], 2.25), ([(1, 4), (2, 0)], 1.0)],
)
def test_hypervolume_worked_out_on_paper(front, area):
    assert thesis_hypervolume(front) == pytest.approx(area)


@given(st.lists(st.tuples(st.integers(0, 9), st.integers(0, 9))))
def test_non_dominated_follows_the_definition(points):
    beaten = {p for p in points for q in points if q != p and q[0] <= p[0] and q[1] <= p[1]}
    assert non_dominated(points, lambda point: point) == sorted(set(points) - beaten)


def test_thinning_keeps_the_ends_and_the_knee():
    front = [(0, 100), (1, 99), (10, 10), (60, 9), (61, 0)]
    assert thinned(front, lambda point: point, 3) == [(0, 100), (10, 10), (61, 0)]
