"""How long the drivers' sheets take, and how many of the served streets their maps name."""

import argparse
import html
import os
import re
import tempfile
import time
from pathlib import Path

from common import RUN, command, print_table

NO_U_TURNS = "--turn-costs=u=banned"


def jobs(layers: Path, monaco: Path) -> dict[str, tuple[list[object], list[object]]]:
    """The words that make each town, and the rules of its run."""
    city = ["convert", layers / "TRANS_Centerlines.geojson", "--both-sides"]
    city += "--columns=oneway=Direction,name=Street", "--points", layers / "cambridge-sites.csv"
    barrels = ["--points", layers / "DPW_LitterBarrels.geojson", "--points-where=LOCATION=STREET"]
    refuse = ["--service-cost", NO_U_TURNS, "--capacity=9000", "--compact", "--no-padding"]
    return {
        "The city's refuse": ([*city, "--service-speed=4"], [*refuse, "--max-route-cost=27000"]),
        "The same, as one route": ([*city, "--service-speed=4"], [*refuse[:3], "--vehicles=1"]),
        "Its barrels": (
            [*city, *barrels, "--serve=none", "--cost=time"],
            [NO_U_TURNS, "--max-route-cost=1:15"],
        ),
        "Monaco on foot": (["convert", monaco, "--mode=foot", "--cost=time"], ["--capacity=8000"]),
        **{
            f"{tasks:,} generated tasks": (["generate", f"--tasks={tasks}"], [])
            for tasks in (2_500, 10_000)
        },
    }


def named_share(pages: list[str]) -> float:
    """Of the streets that a page's directions serve by name, those that its own map names."""
    found = []
    for page in pages:
        served = re.findall(r'<tr class="serve">.*?<p>.*?<b>(.*?)</b>', page)
        shown = {html.unescape(text) for text in re.findall(r"<text[^>]*>(.*?)</text>", page)}
        found += (html.unescape(name) in shown for name in set(served) if name[:4] != "the ")
    return sum(found) / len(found)


def measured(making: list[object], rules: list[object], search_seconds: float) -> list[object]:
    with tempfile.TemporaryDirectory() as scratch:
        town, run, out = (Path(scratch, name) for name in ("town", "run", "out"))
        command(*making, f"--out={town}")
        command(*RUN, town, *rules, f"--time-limit={search_seconds}", f"--out={run}", "--quiet")
        started, before = time.perf_counter(), sum(os.times()[2:4])
        command("export", run, "--format=sheets", f"--out={out}")
        seconds, cpu = time.perf_counter() - started, sum(os.times()[2:4]) - before
        files = [path.read_text("utf-8") for path in out.glob("route-*.html")]
    pages = [page for text in files for page in text.split("<section>")[1:]]
    steps = sum(page.count("<tr class=") for page in pages)
    times = f"{seconds:.1f}", f"{cpu:.1f}", f"{1000 * cpu / steps:.1f}"
    return [len(files), len(pages), steps, *times, f"{named_share(pages):.1%}"]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("layers", type=Path, help="the folder of Cambridge's layers")
    parser.add_argument("monaco", type=Path, help="an OpenStreetMap file of Monaco")
    parser.add_argument("--time-limit", type=float, default=20, help="of each search")
    arguments = parser.parse_args()
    print_table(
        ["Job", "Routes", "Pages", "Steps", "Seconds", "CPU seconds", "CPU ms a step", "Named"],
        (
            [name, *measured(*job, arguments.time_limit)]
            for name, job in jobs(arguments.layers, arguments.monaco).items()
        ),
    )
