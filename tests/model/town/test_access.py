"""Who may serve and who may drive, as a planner's tables say it."""

from pathlib import Path

import pytest

from deap_mcgrp import InputError, read

from support import CASES, cheapest, read_rows, town_of

LANE = CASES / "days" / "narrow-lane"


def changed(old, new):
    tables = {path.stem: path.read_text("utf-8") for path in LANE.iterdir()}
    assert old in tables["streets"]
    return town_of(**tables | {"streets": tables["streets"].replace(old, new)})


def test_the_large_truck_keeps_off_the_bridge_and_out_of_the_lane(cli):
    assert cheapest(cli, LANE)[0] == 32
    assert cli("run", LANE, "--generations", 3, "--out", "run").status == 0
    assert cli("export", "run", "--format", "csv", "--out", "plan").status == 0
    driven = {(row["vehicle"], row["id"]) for row in read_rows("plan/routes.csv")}
    assert {key for kind, key in driven if kind == "large"} == {"ring-road", "estate"}
    table = Path("plan/routes.csv")
    table.write_text(table.read_text("utf-8").replace("ring-road", "weak-bridge"), "utf-8")
    reply = cli("check", LANE, table)
    assert (reply.status, "weak-bridge" in reply.out + reply.err) == (1, True)


@pytest.mark.parametrize("cell", ["SMALL", " small ;", "small|small", '"small, Small"'])
def test_a_kind_is_named_however_it_is_typed(cell):
    assert read(changed("1,1,small", f"1,1,{cell}")).terms["lane"].vehicles == ("small",)


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        (
            "1,1,small",
            "1,1,smal",
            "streets.csv:5: vehicles names 'smal', but the fleet has no such",
        ),
        (",,large", ",,huge", "streets.csv:2: closed_to names 'huge'"),
        ("3,8,,", "3,8,small,", "streets.csv:4: .*estate"),
        ("1,1,small,", "1,1,small,small", "streets.csv:5: .*lane"),
    ],
)
def test_what_no_vehicle_can_do_is_refused_with_its_row(old, new, said):
    with pytest.raises(InputError, match=said):
        read(changed(old, new))


def test_each_kind_of_waste_goes_to_its_own_tip(cli):
    town = town_of(
        streets="from,to,cost,demand,vehicles\nD,A,1,1,glass\nD,B,1,1,paper\nA,P,1,,\nB,G,9,,\n",
        nodes="node,depot,tip,vehicles\nD,yes,,\nP,,yes,paper\nG,,yes,glass\n",
        fleet="name,capacity\nglass,5\npaper,5\n",
    )
    assert cheapest(cli, town)[0] == (1 + 11 + 10) + (1 + 3 + 2)
