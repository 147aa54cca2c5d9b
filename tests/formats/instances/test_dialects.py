import warnings
from contextlib import suppress

import pytest

from deap_mcgrp import InputError, InputWarning, read, solve
from deap_mcgrp.model.town.streets import Task

from support import CARPLIB, CASES, NEARP, cheapest, read_rows, written


def test_nearp():
    instance = read(written(NEARP))
    assert (instance.name, instance.depot, instance.capacity, instance.vehicles) == (
        "case",
        1,
        10,
        2,
    )
    assert instance.tasks == (
        Task("N3", 3, 3, 0, False, 4, 2),
        Task("E1", 1, 2, 5, True, 6, 3),
        Task("A1", 3, 4, 2, False, 5, 1),
    )
    assert [link.two_way for link in instance.links] == [True, True, False, False, False]


def test_carplib_is_told_by_content_and_has_no_fleet_limit():
    instance = read(written(CARPLIB, "anything.txt"))
    assert (instance.depot, instance.capacity, instance.vehicles) == (1, 5, None)
    assert instance.tasks == (Task("E1", 1, 2, 3, True, 4), Task("E2", 2, 3, 4, True, 5))
    assert len(instance.links) == 3


@pytest.mark.parametrize("text", [NEARP, CARPLIB], ids=["nearp", "carplib"])
@pytest.mark.parametrize(
    "change",
    [
        lambda text: text + "A note: based on E1 and gdb6.\t\t\n",
        lambda text: text + "-1\n",
        lambda text: "Depot round, café district\n\n" + text,
        lambda text: ("Café\n" + text).encode("cp1252"),
        lambda text: text.replace("\n", "\r\n", 5).replace("\n", "\r", 2),
        lambda text: text.replace("\n", "\r"),
        lambda text: text.replace("\t", "  "),
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.encode("utf-16"),
        lambda text: text.encode("utf-16-be"),
        lambda text: text.replace("\t", ";").replace("\n", ";;\n").replace(";7;", ";7,0;"),
        lambda text: text.replace("\t", ","),
        lambda text: text.replace("\n", ",,\n"),
        lambda text: ("通り\n" + text).encode("shift_jis"),
        str.lower,
        str.upper,
    ],
)
def test_harmless_differences(text, change):
    assert read(written(change(text))) == read(written(text))


def test_a_mark_in_a_coordinate_is_a_decimal_one():
    assert read(written(NEARP + "XY1\t1.125\t-2,375\n")).coordinates == {1: (1.125, -2.375)}


def test_a_second_instance_is_left_with_a_warning():
    with pytest.warns(InputWarning, match="case.dat:28: a second instance"):
        instance = read(written(NEARP + NEARP.replace("Capacity:\t10", "Capacity:\t99")))
    assert instance == read(written(NEARP))


@pytest.mark.parametrize(
    ("text", "old", "new", "message"),
    [
        (NEARP, "N3\t4", "N3\t11", ":14: task N3 has demand 11, over the capacity of 10"),
        (NEARP, "NrA1\t4\t1", "NrA1\t1\t4", ":23: task A1 cannot be left"),
        (NEARP, "A1\t3\t4", "A1\t4\t3", ":23: task A1 cannot be reached"),
        (NEARP, "#Edges:\t\t2", "#Edges:\t\t1", ":7: '#Edges' says 1, but the file lists 2"),
        (NEARP, "NrA2\t1\t3\t20\n", "", ":8: '#Arcs' says 3, but the file lists 2; is it cut off"),
        (NEARP, "\t3\t20\n", "", ":27: NrA2 has 1 values, not 3; is the file cut off?"),
        (NEARP, "NrE1\t2\t3", "NrE1\t2\t5", ":20: NrE1 names unknown node 5"),
        (NEARP, "N3\t", "N0\t", ":14: N0 names unknown node 0"),
        (NEARP, "Node:\t1", "Node:\t9", ":5: the depot names unknown node 9"),
        (NEARP, "3\t7", "3\t-7", ":20: the cost of NrE1 is negative: -7"),
        (NEARP, "N3\t4", "N3\t-4", ":14: the demand of N3 is negative: -4"),
        (NEARP, "3\t7", "3\t7x", ":20: the cost of NrE1 must be a number, not '7x'"),
        (NEARP, "3\t7", "3\t7,000", ":20: the cost of NrE1, '7,000', could mean 7000 or 7"),
        (NEARP, "NrE1\t2", "NrE1\t2.5", ":20: a node of NrE1 must be a whole number"),
        (NEARP, "#Nodes:\t\t4", "#Nodes: 1000000000", ":6: 1000000000 nodes are more than"),
        (NEARP, "Capacity:\t10", "Capacity:\t-10", ":4: 'Capacity' is negative"),
        (NEARP, "Capacity:\t10\n", "", ": the 'Capacity' line is missing"),
        (NEARP, "#Vehicles:\t2", "#Vehicles:\t0", ":3: '#Vehicles' is 0"),
        (NEARP, "Optimal value:\t-1", "Capacity: 3", ":4: 'Capacity' is given twice"),
        (CARPLIB, "demanda 4", "demanda 6", ":11: task E1 has demand 6, over the capacity of 5"),
        (CARPLIB, "coste 9", "coste -9", ":14: the cost of NrE1 is negative"),
        (CARPLIB, "( 3, 1)", "( 4, 1)", ":14: NrE1 names unknown node 4"),
        (CARPLIB, "ARISTAS_REQ : 2", "ARISTAS_REQ : 3", ":4: 'ARISTAS_REQ' says 3"),
        (CARPLIB, " DEPOSITO :   1\n", "", ": the 'DEPOSITO' line is missing; is the file cut off"),
        (CARPLIB, CARPLIB, "", ": the file is empty"),
        (CARPLIB, CARPLIB, "hello", ": not an instance"),
    ],
    ids=lambda value: value[:30],
)
def test_bad_files_get_one_line_and_exit_2(cli, text, old, new, message):
    assert text.count(old) == 1
    reply = cli("run", written(text.replace(old, new)))
    assert (reply.status, reply.out) == (2, "")
    assert reply.err.startswith(f"error: case.dat{message}")
    assert reply.err.count("\n") == 1


@pytest.mark.parametrize("text", [NEARP, CARPLIB], ids=["nearp", "carplib"])
def test_no_cut_is_misread_in_silence(text):
    whole = read(written(text))
    for length in range(len(text)):
        with warnings.catch_warnings(), suppress(InputError, InputWarning):
            warnings.simplefilter("error")
            assert read(written(text[:length])) == whole


@pytest.mark.parametrize(
    ("name", "cost"),
    [("english.dat", 23), ("portuguese.dat", 23), ("numbers.dat", 23), ("mixed.txt", 27)],
)
def test_the_other_carp_dialects(cli, name, cost):
    path = CASES / f"carp-{name}"
    assert cheapest(cli, path)[0] == cost
    text, whole = path.read_text(), read(written(path.read_text()))
    for length in range(len(text)):
        with warnings.catch_warnings(), suppress(InputError, InputWarning):
            warnings.simplefilter("error")
            assert read(written(text[:length])) == whole


def test_service_and_dumping_count_in_the_mixed_dialect(cli):
    text = (CASES / "carp-mixed.txt").read_text().replace("COST : 0", "COST : 100")
    path = written(text.replace("serv_cost 5", "serv_cost 15"))
    assert cheapest(cli, path)[0] == 27 + 10 + 2 * 100
    solve(read(path), algorithm="thesis", generations=3).save("run")
    cli("export", "run", "--out", ".")
    ends = {row["route"]: int(row["cumulative_cost"]) for row in read_rows("routes.csv")}
    assert sum(ends.values()) == 237


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("NAME : x\nCAPACITY : 9\nNODE_COORD_SECTION\n1 0 0\n", "DIMENSION"),
        (CARPLIB.replace("(", "["), "a dialect that is not known: '[ 1, 2)"),
        ("1 2 5\n2 3 6\n", "nor a table's header"),
    ],
    ids=lambda value: value[:12],
)
def test_a_whole_file_that_is_not_read_gets_its_true_cause(cli, text, cause):
    reply = cli("run", written(text))
    assert (reply.status, cause in reply.err, "cut off" in reply.err) == (2, True, False)


def test_a_file_that_lacks_its_last_turn_is_cut_off(cli):
    text = (CASES / "turn-costs.dat").read_text().rstrip().rpartition("\n")[0]
    reply = cli("run", written(text))
    assert (reply.status, "cut off" in reply.err) == (2, True)
