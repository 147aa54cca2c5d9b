"""From a map of Monaco to the report and five GPX files, in three commands."""

import argparse
import subprocess
import tempfile
import time
from pathlib import Path

from common import COMMAND, RUN

STEPS = [
    [
        *(*RUN, "monaco", "--turn-costs=u=banned", "--capacity=12000"),
        *("--vehicles=5", "--use-all-vehicles", "--no-padding", "--time-limit=20", "--out=run"),
    ],
    ["export", "run", "--plan=knee", "--out=plan"],
]

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("map", type=Path, help="an OpenStreetMap file of Monaco")
    convert = [
        "convert",
        parser.parse_args().map.resolve(),
        "--depot=43.7325,7.4189",
        "--out=monaco",
    ]
    with tempfile.TemporaryDirectory() as scratch:
        started = time.perf_counter()
        for step in (convert, *STEPS):
            subprocess.run([*COMMAND, *step], cwd=scratch, check=True)
            print(f"After {step[0]}: {time.perf_counter() - started:.1f} s", flush=True)
        assert len(list(Path(scratch, "plan").glob("*.gpx"))) == 5
