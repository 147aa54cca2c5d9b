"""From a real map to the report and five GPX files, in three commands."""

import subprocess
import tempfile
import time
from pathlib import Path

from common import COMMAND, SHARED

STEPS = [
    ["convert", SHARED / "osm/monaco.osm", "--depot=43.7325,7.4189"],
    [
        *("run", "monaco/streets.csv", "--nodes=monaco/nodes.csv", "--capacity=12000"),
        *("--vehicles=5", "--use-all-vehicles", "--no-padding", "--time-limit=20", "--out=run"),
    ],
    ["export", "run", "--plan=knee", "--out=plan"],
]

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        started = time.perf_counter()
        for step in STEPS:
            subprocess.run([*COMMAND, *step], cwd=scratch, check=True)
            print(f"After {step[0]}: {time.perf_counter() - started:.1f} s", flush=True)
        assert len(list(Path(scratch, "plan").glob("*.gpx"))) == 5
