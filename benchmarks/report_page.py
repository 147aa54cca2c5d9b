"""CPU milliseconds that a report's page takes in Chromium, without a graphics card."""

import argparse
import statistics
import sys
import tempfile
from pathlib import Path

from common import ROOT, print_table

sys.path.append(str(ROOT / "tests"))

from browser import SHIFT, Browser

PAINTED = "new Promise((done) => requestAnimationFrame(() => setTimeout(done)))"
HALF_THE_MAP = [(500, 200), (950, 200), (950, 850), (500, 850)]
ROUNDS = 5


def milliseconds(browser: Browser, act) -> float:
    def used() -> float:
        browser.value(PAINTED)
        metrics = browser.send("Performance.getMetrics")["metrics"]
        return next(one["value"] for one in metrics if one["name"] == "ProcessTime")

    before = used()
    act()
    return 1000 * (used() - before)


def one_round(browser: Browser, page: Path) -> dict[str, float]:
    browser.open(page, 1400, 900)
    steps = {
        "Point at a street": lambda: browser.mouse("mouseMoved", (950, 450)),
        "Show another plan": lambda: browser.click("#cheapest"),
        "Start to edit": lambda: browser.click("#edit"),
        "Lasso half the map": lambda: browser.drag(HALF_THE_MAP, SHIFT),
        "Give that away": lambda: browser.click("#give"),
        "Undo": lambda: browser.click("#undo"),
        "Save": lambda: browser.click("#save"),
        "Zoom a step": lambda: browser.mouse("mouseWheel", (950, 450), deltaX=0, deltaY=5),
    }
    return {name: milliseconds(browser, act) for name, act in steps.items()}


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("page", type=Path, help="a report.html")
    page = parser.parse_args().page
    with tempfile.TemporaryDirectory() as folder, Browser(folder) as browser:
        browser.send("Performance.enable")
        rounds = [one_round(browser, page) for _ in range(ROUNDS)]
    medians = [[name, round(statistics.median(one[name] for one in rounds))] for name in rounds[0]]
    print_table(["Step", "Median, ms"], medians)
