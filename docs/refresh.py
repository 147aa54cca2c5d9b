"""Rewrites what is generated in the manual: the tutorials' output and pictures, and python.md.

In a tutorial, a block with a file name after its language is saved under that name. A block that an
`output` block follows is run, and must succeed unless it ends in "# refused". A picture's title
names the PNG file or the page that it is taken from. Of a sheet, it is the page with most work.
"""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from PIL import Image

from python_names import python_page

DOCS = Path(__file__).resolve().parent
BLOCK = re.compile(
    r"^```(\w*) ?(\S*)\n((?:(?!```).*\n)*)```\n(\n```output\n(?:.*\n)*?```\n)?", re.M
)
PICTURE = re.compile(r'!\[[^]]*]\((\S+) "([^"]+)"\)')
RUNNERS = {"sh": ["bash", "-ec"], "python": [sys.executable, "-c"]}


def output_of(language: str, code: str, folder: Path) -> str:
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    done = subprocess.run(
        [*RUNNERS[language], code],
        cwd=folder,
        env=os.environ | {"PATH": path},
        capture_output=True,
        encoding="utf-8",
    )
    is_refused = code.endswith("# refused\n")
    if done.returncode != (2 if is_refused else 0):
        raise RuntimeError(f"{code}ended with status {done.returncode}:\n{done.stderr}")
    return done.stderr if is_refused else done.stdout


def follow(tutorial: str, folder: Path) -> str:
    """Does in `folder` what the tutorial says, and returns it with the output that came."""
    for bundled in ("examples", "instances"):
        (folder / bundled).mkdir()
        for file in filter(Path.is_file, (DOCS.parent / bundled).iterdir()):
            shutil.copy(file, folder / bundled)

    def step(block: re.Match[str]) -> str:
        language, name, code, old = block.groups()
        if name:
            (folder / name).write_text(code, "utf-8")
        if not old:
            return block[0]
        return f"{block[0].removesuffix(old)}\n```output\n{output_of(language, code, folder)}```\n"

    return BLOCK.sub(step, tutorial)


def take_picture(source: Path, target: Path) -> None:
    size = "1200,800"
    if source.stem.startswith("route-"):
        text, source, size = source.read_text("utf-8"), source.with_stem("page"), "810,1060"
        work = [page.count('<tr class="serve">') for page in text.split("<section")]
        number = work.index(max(work))
        alone = f"<style>section:not(:nth-of-type({number})) {{ display: none }}</style>"
        source.write_text(text + alone, "utf-8")
    if source.suffix == ".html":
        page, source = source, source.with_suffix(".png")
        browser = shutil.which("chromium") or "chromium-browser"
        flags = ["--headless", "--no-sandbox", "--hide-scrollbars", f"--window-size={size}"]
        flags += ["--host-resolver-rules=MAP * ~NOTFOUND", f"--user-data-dir={page.parent}/profile"]
        flags += ["--disable-background-networking", f"--screenshot={source}"]
        subprocess.run([browser, *flags, page.as_uri()], check=True, capture_output=True)
    Image.open(source).convert("RGB").quantize(method=Image.Quantize.FASTOCTREE).save(target)


def main() -> None:
    (DOCS / "reference/python.md").write_text(python_page(), "utf-8")
    for page in sorted(DOCS.glob("tutorials/*.md")):
        with tempfile.TemporaryDirectory() as folder:
            text = follow(page.read_text("utf-8"), Path(folder))
            page.write_text(text, "utf-8")
            for target, source in PICTURE.findall(text):
                take_picture(Path(folder, source), page.parent / target)


if __name__ == "__main__":
    main()
