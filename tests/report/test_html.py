"""The report in a real browser, which can reach no host."""

import html
import json
import re
import shutil
import subprocess
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from scipy.spatial import procrustes

from deap_mcgrp import read, solve
from deap_mcgrp.model.network import Network
from deap_mcgrp.report.page.layout import computed_layout

from support import STREETS, random_instance, written

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
PROBE = """<script>
const all = (selector) => [...document.querySelectorAll(selector)];
const look = () => ({
  heading: byId("heading").textContent,
  price: byId("price").textContent,
  rows: all("#routes tr").map((row) => [...row.cells].map((cell) => cell.textContent)),
  bars: all(".bar div").map((bar) => bar.offsetWidth / bar.parentNode.offsetWidth),
  served: all("#map .served title").map((title) => title.textContent),
  drawn: all("#map .served").every((path) => path.getTotalLength() > 0),
  faded: all("#map [data-route].faded").length,
  markup: all("b, img").length,
});
const click = (element) => {
  const box = element.getBoundingClientRect();
  const target = document.elementFromPoint(box.x + box.width / 2, box.y + box.height / 2);
  target.dispatchEvent(new MouseEvent("click", { bubbles: true }));
};
const seen = [look()];
for (const element of [() => all("#front .plan").at(-1), () => all("#routes tr")[0]]) {
  click(element());
  seen.push(look());
}
document.dispatchEvent(new KeyboardEvent("keydown", { key: "ArrowLeft" }));
add(document.body, "output", {}, JSON.stringify([...seen, look()]));
</script>"""


def in_browser(page):
    probed = written(page.replace("</body>", PROBE + "</body>"), "probed.html").resolve()
    command = [
        *(CHROMIUM, "--headless", "--no-sandbox", "--disable-gpu", "--window-size=1200,800"),
        *("--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND"),
        *(f"--user-data-dir={Path('profile').resolve()}", "--dump-dom", probed.as_uri()),
    ]
    shown = subprocess.run(command, capture_output=True, check=True, timeout=120).stdout.decode()
    return json.loads(html.unescape(re.search(r"<output>(.*)</output>", shown)[1]))


@pytest.mark.skipif(not CHROMIUM, reason="Chromium is not installed")
def test_clicking_through_the_report(cli):
    instance = replace(read(written(STREETS), depot="Yard", capacity=4), name="<b>town")
    solve(instance, generations=3).save("run")
    assert cli("report", "run").status == 0
    page = Path("run/report.html").read_text("utf-8")
    assert not re.search(r"https?:|<link| src=\"", page)

    first, last, one_route, stepped = in_browser(page)
    assert first["heading"] == "Plan 1 of 2: cost 8.05, balance 2.05"
    assert sorted(row[1:3] for row in first["rows"]) == [["3", "2.5"], ["5.05", "2"]]
    assert sorted(first["bars"]) == pytest.approx([2 / 4, 3 / 5.05, 2.5 / 4, 1], abs=0.02)
    assert last["heading"] == "Plan 2 of 2: cost 8.45, balance 1.65"
    assert "costs 0.4 (5.0%) over the cheapest plan" in last["price"]
    assert (first["faded"], one_route["faded"]) == (0, 1)
    assert stepped["heading"].startswith("Plan 1 of 2")
    assert any("Rue d'Été & Co (=1+1)" in label for label in last["served"])
    assert any("</script><img src=x" in label for label in last["served"])
    assert (last["drawn"], last["markup"]) == (True, 0)


@pytest.mark.parametrize("name", ["example", "large"])
def test_a_computed_layout_resembles_the_true_one(name, monkeypatch):
    if name == "large":
        monkeypatch.setattr("deap_mcgrp.report.page.layout._MOST_REFINED", 10)
    instance = read("example")
    places = computed_layout(Network(instance))
    assert (
        procrustes([instance.coordinates[node] for node in places], list(places.values()))[2] < 0.1
    )


@pytest.mark.parametrize("seed", range(8))
def test_odd_networks_get_a_layout(seed):
    instance = random_instance(seed, 1 + seed // 2, scale=seed % 2)
    assert np.isfinite(list(computed_layout(Network(instance)).values())).all()
