"""Time and peak memory of the whole `convert` command, on generated maps and on those named."""

import argparse
import json
import os
import subprocess
import tempfile
import time
from itertools import product
from pathlib import Path

from common import COMMAND, SHARED, print_table

SIDES = (158, 223, 316)  # of square grids with about 50,000, 100,000 and 200,000 streets
BLOCK = 0.001  # degrees


def grid(side: int):
    """Yields each street's name and its four points. The inner two are bends."""
    for row, column, (up, right) in product(range(side), range(side), ((0, 1), (1, 0))):
        if max(row + up, column + right) < side:
            steps = [(3 * column + at * right, 3 * row + at * up) for at in range(4)]
            yield f"Avenue {column}" if up else f"Street {row}", steps


def degrees(x: int, y: int) -> tuple[float, float]:
    return round(8 + x * BLOCK / 3, 7), round(50 + y * BLOCK / 3, 7)


def write_osm(path: Path, side: int) -> None:
    points = sorted({point for _, steps in grid(side) for point in steps})
    numbers = {point: number for number, point in enumerate(points, 1)}
    with path.open("w") as file:
        print('<osm version="0.6">', file=file)
        for point, number in numbers.items():
            print('<node id="{}" lon="{}" lat="{}"/>'.format(number, *degrees(*point)), file=file)
        for number, (name, steps) in enumerate(grid(side), 1):
            refs = "".join(f'<nd ref="{numbers[point]}"/>' for point in steps)
            tags = f'<tag k="highway" v="residential"/><tag k="name" v="{name}"/>'
            print(f'<way id="{number}">{refs}{tags}</way>', file=file)
        print("</osm>", file=file)


def write_geojson(path: Path, side: int) -> None:
    with path.open("w") as file:
        file.write('{"type": "FeatureCollection", "features": [')
        for number, (name, steps) in enumerate(grid(side)):
            line = {"type": "LineString", "coordinates": [degrees(*point) for point in steps]}
            feature = {"type": "Feature", "properties": {"name": name}, "geometry": line}
            file.write("," * bool(number) + json.dumps(feature))
        file.write("]}")


def measured(path: Path, scratch: Path, *flags: str) -> list[object]:
    out = Path(tempfile.mkdtemp(dir=scratch))
    started = time.perf_counter()
    command = [*COMMAND, "convert", path, f"--out={out}", *flags]
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    seconds = time.perf_counter() - started
    assert os.waitstatus_to_exitcode(status) in (0, 2)
    written = "refused" if status else (out / "streets.csv").read_bytes().count(b"\n") - 1
    label = path.name + " with --area" * bool(flags)
    return [label, written, f"{seconds:.1f}", round(usage.ru_maxrss / 1024)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("maps", nargs="*", type=Path, default=sorted(SHARED.glob("osm/*.osm*")))
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        rows = [measured(path, scratch) for path in parser.parse_args().maps]
        for side in SIDES:
            write_osm(path := scratch / f"grid-{side}.osm", side)
            rows.append(measured(path, scratch))
        write_geojson(path := scratch / f"grid-{SIDES[-1]}.geojson", SIDES[-1])
        rows.append(measured(path, scratch))
        write_osm(path := scratch / "grid-450.osm", 450)
        (area := scratch / "area.wkt").write_text("POLYGON ((8 50, 8.02 50, 8.02 50.02, 8 50))")
        rows += [measured(path, scratch), measured(path, scratch, f"--area={area}")]
    print_table(["Map", "Streets written", "Seconds", "Peak MB"], rows)


if __name__ == "__main__":
    main()
