"""Finding streets and editing routes on the report's map, with real pointer events."""

import csv
import io
from pathlib import Path
from statistics import mode

import pytest

from deap_mcgrp import read, solve
from deap_mcgrp.solving.finished_run import open_run

from browser import ALT, CTRL, SHIFT
from support import written

#  a ==== b ==== c ==== d    High Street, with a kerb each way
#  |  \   |      |      |
#  e ---- f ---- g ---- h    Mühlweg, with two bins at f. The depot is at e
NODES = """\
node,x,y,depot,id,name,demand
a,0,100,,,,
b,100,100,,,,
c,200,100,,,,
d,300,100,,,,
e,0,0,yes,,,
f,100,0,,bin1,Inn,0.1
f,100,0,,bin2,"The ""Bell"", back",0.2
g,200,0,,,,
h,300,0,,,,
"""
STREETS = """\
id,from,to,cost,demand,oneway,name
ab,a,b,100,1,yes,High Street
ba,b,a,100,1,yes,High Street
bc,b,c,100,1,yes,High Street
cb,c,b,100,1,yes,High Street
cd,c,d,100,1,yes,High Street
dc,d,c,100,1,yes,High Street
ef,e,f,100,2,no,Mühlweg
fg,f,g,100,2,no,Mühlweg
gh,g,h,100,2,no,Mühlweg
ae,a,e,100,1,no,</script><b>x
-bf,b,f,100,1,no,=1+1
cg,c,g,100,1,no,شارع النيل
dh,d,h,100,0,no,Private Drive
af,a,f,500,0,no,Bin Alley
"""
WEST, EAST = "ae ab ba -bf ef bin1 bin2", "fg gh dc cd cg cb bc"
UNITS = 100_000 / 300  # of the drawing, for one of the town
LOCKS = {"ae": "yes", "fg": "order", "gh": "order"}


@pytest.fixture(scope="module")
def town(tmp_path_factory):
    folder = tmp_path_factory.mktemp("town")
    written(NODES, folder / "nodes.csv")
    written(STREETS, folder / "streets.csv")
    return read(folder, capacity=10)


@pytest.fixture(scope="module")
def report(town, tmp_path_factory):
    folder = tmp_path_factory.mktemp("edited")
    rows = ["route,route_name,step,id,from,locked"]
    for route, tasks in ("2,<i>West", WEST), ("5,East", EAST):
        for step, task in enumerate(tasks.split(), 1):
            rows.append(f"{route},{step},{task},{'f' * (task == 'fg')},{LOCKS.get(task, '')}")
    today = written("\n".join(rows), folder / "today.csv")
    solve(town, generations=1, start=today).save(folder / "run")
    return written(open_run(folder / "run").report(None), folder / "report.html")


@pytest.fixture
def page(browser, report):
    browser.open(report)
    browser.click("#today")
    return browser


def pixel(page, x, y, east=0, south=0):
    """Of a place in the town, moved by so many pixels."""
    left, top = page.value("(({ x, y }) => [x, y])(byId('stage').getBoundingClientRect())")
    across, down = page.value(f"map.camera.toPixel([{x * UNITS}, {(100 - y) * UNITS}])")
    return left + across + east, top + down + south


def loop(page, left, bottom, right, top):
    return [pixel(page, *at) for at in ((left, bottom), (right, bottom), (right, top), (left, top))]


def saved(page):
    page.click("#save")
    written(content := page.downloaded("edited-routes.csv"), "edited-routes.csv")
    return {row["id"]: row for row in csv.DictReader(io.StringIO(content.decode("utf-8-sig")))}


def tasks_of(rows, route):
    return {task.lstrip("'") for task, row in rows.items() if row["route"] == route}


def colour_along(page, x, y):
    """The commonest on the canvas, from a place eastwards."""
    at = f"...map.camera.toPixel([{x * UNITS}, {(100 - y) * UNITS}])"
    row = page.value(f"[...byId('map').getContext('2d').getImageData({at}, 40, 1).data]")
    return mode(tuple(row[at : at + 4]) for at in range(0, len(row), 4))


def loads(page):
    return page.each("#routes td:nth-child(3)", "one.firstChild.textContent")


def test_routes_are_called_by_their_names(page):
    assert page.texts("#routes .name") == page.texts("#labels .route") == ["<i>West", "East"]
    assert not page.texts("i, b")
    page.drag([pixel(page, 250, 0)])
    assert page.texts("#routes .chosen .name") == ["East"]
    assert page.text("#tooltip") == "Mühlweg (gh)\nEast, task 2 of 7, demand 2, locked in order"


@pytest.mark.parametrize(
    ("query", "answers"),
    [
        ("muhl", ["Mühlweg", "East (2 tasks), <i>West (1 task)"]),
        ("street HIGH", ["High Street", "East (4 tasks), <i>West (2 tasks)"]),
        ("private", ["Private Drive", "Not served"]),
        ("النيل", ["شارع النيل", "East"]),
        ("alley", ["Bin Alley", "<i>West (2 tasks)"]),
        ("bell", ['The "Bell", back', "<i>West"]),
        ("CD", ["High Street (cd)", "East"]),
        ("</script>", ["</script><b>x", "<i>West"]),
        (".*", []),
    ],
)
def test_finding_a_street(page, query, answers):
    page.type("#query", query)
    said = page.texts("#results bdi, #results small")
    assert [text.replace("\xa0", " ") for text in said] == answers


def test_the_map_goes_to_what_is_found_and_can_be_moved(page):
    page.type("#query", "inn")
    page.press("Enter")
    x, y = pixel(page, 100, 0)
    middle = page.value("(({ x, width }) => x + width / 2)(byId('stage').getBoundingClientRect())")
    assert x == pytest.approx(middle, abs=1)
    page.drag([(x, y), (x - 30, y), (x - 60, y + 40)])
    assert pixel(page, 100, 0) == pytest.approx((x - 60, y + 40), abs=1)
    assert not page.texts("#routes .chosen")  # a drag is no click


def test_each_kerb_and_each_bin_can_be_clicked(page):
    page.click("#edit")
    # The kerb that runs west is on the north side.
    for spot in pixel(page, 150, 100, south=-4), pixel(page, 100, 0, east=5):
        page.drag([spot])
    for _ in range(2):
        page.drag([pixel(page, 250, 100, south=4)])
    page.drag([pixel(page, 300, 50)])  # it is not served
    assert page.text("#selection") == "2 tasks, 1.2"
    page.click("#lock")
    locks = {task: row["locked"] for task, row in saved(page).items() if row["locked"]}
    assert locks == LOCKS | {"cb": "yes", "bin2": "yes"}


def test_a_lasso_moves_load_and_can_be_undone(page):
    page.click("#edit")
    assert loads(page) == ["6.3", "9"]
    before = colour_along(page, 50, 0)
    page.click("#lasso")
    page.drag(loop(page, 30, -10, 120, 110))
    page.drag(loop(page, 30, 90, 70, 110), ALT)
    assert page.text("#selection") == "4 tasks, 3.3"
    page.click("#give")
    assert loads(page) == ["3", "12.3"]
    assert page.texts("#routes .excess") == ["2.3 too much"]
    assert page.text("#progress") == "4 tasks moved, 7 locked. Not saved yet."
    assert colour_along(page, 50, 0) == colour_along(page, 250, 0) != before

    page.press("z", CTRL)
    assert (loads(page), tasks_of(saved(page), "2")) == (["6.3", "9"], {*WEST.split()})
    page.click("#redo")
    page.click("#leave")
    assert loads(page) == ["6.3", "9"]
    page.click("#edit")
    assert tasks_of(saved(page), "2") == {"ae", "ab", "ba"}


def test_fingers_pinch_and_lasso_on_a_phone(browser, report):
    browser.open(report, 390, 800, is_phone=True)
    browser.click("#edit")
    browser.click("#lasso")
    assert browser.value("document.documentElement.scrollWidth") == 390
    browser.value("byId('tools').scrollIntoView()")
    browser.touch(loop(browser, 220, 70, 280, 130))
    assert browser.text("#selection") == "2 tasks, 2"
    (x, y), scale = pixel(browser, 150, 50), browser.value("map.camera.scale")
    browser.touch([(x - 20, y), (x - 40, y)], [(x + 20, y), (x + 40, y)])
    browser.until(f"Math.abs(map.camera.scale / {scale} - 2) < 0.01")
    assert browser.text("#selection") == "2 tasks, 2"


def test_the_saved_table_is_safe_and_keeps_the_start_s_locks(page):
    page.click("#edit")
    page.type("#routes input", "EAST")
    page.press("Enter")
    assert page.each("#routes input", "one.validationMessage")[0] == "Another route is called that."
    page.type("#routes input", '=cmd,"x"')
    page.type("#routes input", "Quay", 1)
    page.press("Enter")
    rows = saved(page)
    assert rows["fg"]["route_name"] == "Quay"
    assert [task.lstrip("'") for task in rows] == [*WEST.split(), *EAST.split()]
    assert [rows["'-bf"][column] for column in ("name", "route_name")] == ["'=1+1", '\'=cmd,"x"']
    assert (rows["bin2"]["name"], rows["cg"]["name"]) == ('The "Bell", back', "شارع النيل")
    locked = {task: (row["locked"], row["from"]) for task, row in rows.items() if row["locked"]}
    assert locked == {"ae": ("yes", "e"), "fg": ("order", "f"), "gh": ("order", "g")}


def test_a_run_from_the_saved_table_keeps_what_the_planner_did(page, town):
    page.click("#edit")
    page.drag([pixel(page, 250, 0)])
    page.value("byId('taker').focus()")
    page.press("End")  # a new route
    page.drag(loop(page, 220, -10, 280, 110), SHIFT)
    page.click("#give")
    page.type("#routes input", "-Quay", 2)
    page.press("Enter")
    page.click("#routes td:nth-child(2)")
    page.click("#all")
    page.click("#lock-order")
    rows = saved(page)
    assert tasks_of(rows, "6") == {"cd", "dc", "gh"}
    assert rows["gh"]["locked"] == "yes"  # it has left the order that it was locked in

    result = solve(town, generations=5, start=Path("edited-routes.csv"))
    for plan in (result.start, *result.plans):
        routes = dict(zip(plan.labels, plan.routes, strict=True))
        served = {label: [one.task.id for one in routes[label].visits] for label in routes}
        assert {"cd", "dc", "gh"} <= {*served["-Quay"]}
        assert [task for task in served["<i>West"] if task in WEST.split()] == WEST.split()
