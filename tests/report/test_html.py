"""The report in a real browser, which can reach no host."""

import html
import json
import re
import shutil
import subprocess
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.spatial import procrustes

from deap_mcgrp import read, solve
from deap_mcgrp.datasets.synthetic import generate
from deap_mcgrp.model.amounts.quantities import spoken
from deap_mcgrp.model.audit.navigator import Navigator
from deap_mcgrp.model.plans.choice import knee
from deap_mcgrp.report.page.layout import computed_layout

from support import STREETS, random_instance, written

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
needs_chromium = pytest.mark.skipif(not CHROMIUM, reason="Chromium is not installed")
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


def in_browser(page, probe=PROBE):
    probed = written(page.replace("</body>", probe + "</body>"), "probed.html").resolve()
    command = [
        *(CHROMIUM, "--headless", "--no-sandbox", "--disable-gpu", "--window-size=1200,800"),
        *("--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND"),
        *(f"--user-data-dir={Path('profile').resolve()}", "--dump-dom", probed.as_uri()),
    ]
    shown = subprocess.run(command, capture_output=True, check=True, timeout=120).stdout.decode()
    return json.loads(html.unescape(re.search(r"<output>(.*)</output>", shown)[1]))


@needs_chromium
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


DAY_PROBE = """<script>
const count = (selector) => document.querySelectorAll(selector).length;
const seen = { tips: count("#map .facility.inner"), arrows: count("#map .heading") };
byId("knee").click();
Object.assign(seen, { knee: byId("heading").textContent, compared: byId("compared").textContent });
byId("most-overlap").value = 0;
byId("most-overlap").dispatchEvent(new Event("input"));
seen.offered = count("#front .plan:not(.hidden)");
seen.note = byId("padding").textContent;
byId("today").click();
document.querySelector("#routes tr").click();
Object.assign(seen, { today: byId("heading").textContent, calls: byId("calls").textContent });
add(document.body, "output", {}, JSON.stringify(seen));
</script>"""


@needs_chromium
def test_the_report_of_a_compact_day_beside_today_s(cli):
    town = replace(generate(30, 1, 4), tips=[(2, 60, "Pit")], units=("s", "kg"), vehicles=3)
    today = pd.DataFrame({"route": at % 3, "id": task.id} for at, task in enumerate(town.tasks))
    result = solve(town, generations=5, compact=True, use_all_vehicles=True, start=today)
    result.save("run")
    assert cli("report", "run").status == 0
    seen, plans = in_browser(Path("run/report.html").read_text("utf-8"), DAY_PROBE), result.plans
    assert (seen["tips"], seen["arrows"]) == (1, 3)
    at, least = knee(plans, True), min(plan.overlap for plan in plans)
    cost, balance = (spoken(one, "s") for one in plans[at].objectives(False))
    assert seen["knee"] == f"Plan {at + 1} of {len(plans)}: cost {cost}, balance {balance}"
    assert re.match(r"It saves .* on today's plan, and \d+% of the tasks change", seen["compared"])
    assert seen["offered"] == sum(plan.overlap == least for plan in plans)
    assert seen["note"].startswith(f"Its overlap is {least}.")
    assert seen["today"].startswith(f"Today's plan: cost {spoken(result.start.cost, 's')}")
    assert re.match(r"Tip \(Pit\): unloads \d+ kg; load after: 0 kg", seen["calls"])


@pytest.mark.parametrize("name", ["example", "large"])
def test_a_computed_layout_resembles_the_true_one(name, monkeypatch):
    if name == "large":
        monkeypatch.setattr("deap_mcgrp.report.page.layout._MOST_REFINED", 10)
    instance = read("example")
    places = computed_layout(Navigator(instance))
    assert (
        procrustes([instance.coordinates[node] for node in places], list(places.values()))[2] < 0.1
    )


@pytest.mark.parametrize("seed", range(8))
def test_odd_networks_get_a_layout(seed):
    instance = random_instance(seed, 1 + seed // 2, scale=seed % 2)
    assert np.isfinite(list(computed_layout(Navigator(instance)).values())).all()
