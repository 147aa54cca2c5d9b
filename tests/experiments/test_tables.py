"""`tables`, on made-up instances under the CBMix names."""

from pathlib import Path

import pytest

from deap_mcgrp import read, solve
from deap_mcgrp.datasets.synthetic import generate
from deap_mcgrp.experiments.thesis_tables.published import published_rows
from deap_mcgrp.experiments.thesis_tables.rows import _against_bounds
from deap_mcgrp.formats.instances import nearp

from support import read_rows, written


@pytest.fixture
def tables(cli, monkeypatch):
    monkeypatch.setattr("deap_mcgrp.experiments.thesis_tables.outputs.overlay", lambda *_: b"")
    Path("instances").mkdir()
    for number in range(1, 24):
        written(nearp.render(generate(16, number, 4)), f"instances/CBMix{number}.dat")
    return lambda flags: cli("tables", "--out", "out", "--jobs", 1, *flags.split())


def test_every_table_and_figure_from_shared_runs(tables):
    reply = tables("--generations 2 --seeds 1")
    # Two algorithms on each instance, two more values of three parameters, Table 25, and Table 26.
    assert (reply.status, "56 of 56 runs to do, which take roughly" in reply.err) == (0, True)
    numbers = [15, 17, *range(19, 29), *range(37, 59)]
    assert {path.name for path in Path("out").glob("[tf]*")} == {
        *(f"table{number}.csv" for number in numbers),
        *(f"figure{number}.png" for number in range(34, 72)),
    }
    for number in numbers:
        rows = read_rows(f"out/table{number}.csv")
        assert {row["budget"] for row in rows} == {"thesis; 1 run; 2 generations"}
        if number != 17:
            ours = [name for name in rows[0] if not name.startswith(("published_", "budget"))]
            assert ours == list(published_rows(number)[0])
            assert all(rows[0].values())


def test_a_row_is_the_run_with_the_highest_i_h(tables):
    tables("--tables 22,58 --instances cbmix23 --generations 3 --seeds 3 --markdown --latex")
    finals = [
        solve(read("CBMix23"), algorithm="thesis", generations=3, seed=seed).history.iloc[-1]
        for seed in (1, 2, 3)
    ]
    best = max(finals, key=lambda final: final.hypervolume)
    row, other = read_rows("out/table22.csv")
    assert (float(row["hypervolume"]), int(row["best_cost"])) == (best.hypervolume, best.best_cost)
    assert (row["published_hypervolume"], other["published_hypervolume"]) == ("1.17465", "1.02632")
    evolution = [
        (row["generation"], row["published_best_cost"]) for row in read_rows("out/table58.csv")
    ]
    assert evolution == [("1", "1066"), ("3", "")]
    assert "| CBMix23 | 16 | thesis |" in Path("out/table22.md").read_text()
    assert r"\caption{Table 22 (thesis; best I\_H of 3 runs" in Path("out/table22.tex").read_text()


def test_plus_stands_beside_the_thesis(tables):
    assert tables("--algorithm plus --instances CBMix1 --generations 2 --seeds 1").status == 0
    assert [path.stem[5:] for path in sorted(Path("out").glob("*.csv"))] == [
        "15",
        "17",
        "22",
        "23",
        "28",
        "37",
    ]
    (row,) = read_rows("out/table28.csv")
    assert (row["algorithm"], row["published_best_cost"]) == ("plus", "2781")


def test_the_default_is_the_thesis_s_protocol(tables):
    assert "best I_H of 5 runs; Table 17's stop rules: 280 of 280 runs" in tables("--dry-run").out
    tables("--tables 17 --instances CBMix1")
    (row,) = read_rows("out/table17.csv")
    assert (row["generations"], row["published_generations"]) == ("20000", "20000")


@pytest.mark.parametrize(("table", "cost"), [(15, "upper_bound"), (28, "best_cost")])
def test_our_formulas_give_the_published_gaps(table, cost):
    gaps = {
        row["instance"]: _against_bounds(table, int(row[cost]), row)["gap_percent"]
        - float(row["gap_percent"])
        for row in published_rows(table)
    }
    # Three of Table 15's printed gaps do not follow from its printed bounds.
    misfits = {"CBMix2", "CBMix6", "CBMix9"} if table == 15 else set()
    assert {name for name, gap in gaps.items() if abs(gap) > 0.11} == misfits


@pytest.mark.parametrize(
    "flags", ["--tables 18", "--tables x", "--instances BHW1", "--tables 25 --algorithm plus"]
)
def test_bad_requests(tables, flags):
    assert (tables(flags).status, Path("out").exists()) == (2, False)
