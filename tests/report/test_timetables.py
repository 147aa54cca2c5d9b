"""The times of a day, in everything that is handed out."""

import datetime
import re
from pathlib import Path

import openpyxl
import pytest

from support import DAY, read_rows, town_of


@pytest.fixture(autouse=True)
def _day(cli):
    assert cli("run", town_of(**DAY), "--generations=5", "--out=run").status == 0
    assert cli("export", "run", "--format=csv,xlsx,sheets", "--out=out").status == 0


def test_the_table_has_the_wait_and_the_break_and_is_checked_again(cli):
    rows = read_rows("out/routes.csv")
    assert [*rows[0]][-3:] == ["arrival", "start", "end"]
    times = {(row["action"], row["id"]): [int(row[x]) for x in [*row][-3:]] for row in rows}
    assert times["serve", "school"] == [502, 540, 588]
    _, start, end = times["break", ""]
    assert (600 <= start <= 660, end - start) == (True, 30)
    assert "best cost 37" in cli("check", "town", "out/routes.csv").out


def test_the_sheet_gives_times_of_day():
    text = re.sub(r"<[^>]+>", "", Path("out/route-1.html").read_text("utf-8"))
    for words in "7:20 to 13:19", "Begin by 7:30", "Wait here until 9:00", "Take your break":
        assert words in text


def test_the_workbook_holds_real_times():
    book = openpyxl.load_workbook("out/routes.xlsx")
    header, *rows = book["Route 1"].values
    school = dict(zip(header, rows[2], strict=True))
    assert (school["Start"], school["Wait"]) == (datetime.time(9), datetime.timedelta(minutes=38))


def test_the_report_has_a_timeline_with_windows(browser, cli):
    assert cli("report", "run").status == 0
    browser.open("run/report.html")
    assert browser.texts("#timelines .day small") == ["7:20–13:19, 5:59 h"]  # noqa: RUF001
    assert browser.each("#timelines .wait", "one.title") == ["Waiting, 8:22–9:00"]  # noqa: RUF001
    assert len(browser.texts("#timelines .break")) == 1
    browser.click("#timelines .day")
    assert browser.texts("#timelines .term small")[:2] == ["until 7:30", "from 9:00"]
