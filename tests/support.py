"""Instances and files that many tests use."""

import csv
import importlib.util
import os
import random
import subprocess
import sys
import tempfile
import time
from functools import cache
from itertools import pairwise, product
from pathlib import Path

import pytest

from deap_mcgrp._native.common.crossovers import XSet
from deap_mcgrp._native.thesis.brood import Brood
from deap_mcgrp.evolution.encoding import Encoding
from deap_mcgrp.evolution.stopping import Budget
from deap_mcgrp.model.distances.network import Network
from deap_mcgrp.model.instances.instance import Instance
from deap_mcgrp.model.plans.rules import OBJECTIVES, Rules
from deap_mcgrp.model.town.streets import Link, Task

ROOT = Path(__file__).resolve().parent.parent
SHARED = Path(os.environ.get("DEAP_MCGRP_SHARED", ROOT.parent / "shared"))
SHARED_INSTANCES = sorted((SHARED / "benchmarks").glob("*C*P/*.dat"))  # MCGRP and CARP
FIXTURES = ROOT / "tests" / "fixtures" / "format-1"
CASES = ROOT / "tests" / "fixtures" / "cases"
VILLAGE = ROOT / "instances" / "village.dat"

needs_shared = pytest.mark.skipif(
    not SHARED_INSTANCES, reason="the public benchmarks are not in ../shared"
)

NEARP = """\
Name:\t\tsquare
Optimal value:\t-1
#Vehicles:\t2
Capacity:\t10
Depot Node:\t1
#Nodes:\t\t4
#Edges:\t\t2
#Arcs:\t\t3
#Required N:\t1
#Required E:\t1
#Required A:\t1

ReN.\tDEMAND\tS. COST
N3\t4\t2

ReE.\tFROM N.\tTO N.\tT. COST\tDEMAND\tS. COST
E1\t1\t2\t5\t6\t8

EDGE\tFROM N.\tTO N.\tT. COST
NrE1\t2\t3\t7

ReA.\tFROM N.\tTO N.\tT. COST\tDEMAND\tS. COST
A1\t3\t4\t2\t5\t3

ARC\tFROM N.\tTO N.\tT. COST
NrA1\t4\t1\t11
NrA2\t1\t3\t20
"""

SOLUTION = """\
35
2
120
80
 0 1 1 6 10  3 (D 0,1,1) (S 2,1,2) (D 0,1,1)
 0 1 2 9 25  4 (D 0,1,1) (S 1,3,3) (S 3,3,4) (D 0,1,1)
"""

CARPLIB = """\
 NOMBRE : triangle
 COMENTARIO : made up
 VERTICES : 3
 ARISTAS_REQ : 2
 ARISTAS_NOREQ : 1
 VEHICULOS : 1
 CAPACIDAD : 5
 TIPO_COSTES_ARISTAS : EXPLICITOS
 COSTE_TOTAL_REQ : 7
 LISTA_ARISTAS_REQ :
 ( 1, 2)  coste 3 demanda 4
 (  2,  3)   coste    4   demanda   5
 LISTA_ARISTAS_NOREQ :
 ( 3, 1)  coste 9
 DEPOSITO :   1
"""

# From depot 1 by a street to serve, on to a tip at 3, and home by a left turn.
ROUND = """\
NAME\tround
NODES\t3
REQ_EDGES\t1
NOREQ_EDGES\t1
REQ_ARCS\t0
NOREQ_ARCS\t1
CAPACITY\t10\t10
DUMPING_COST\t300
MAX_DURATION\t36000
DEPOT\t1
DUMPING_SITES\t-30
TURN_PENALTY\t0\t5.210\t10.420\t41.682
LIST_REQ_EDGES :
1\t2\t100\t20\t9\t9\t0 0,10.5 0
LIST_NOREQ_EDGES :
2\t-30\t0\t7\t0\t0\t10.5 0,10.5 4
LIST_REQ_ARCS :
LIST_NOREQ_ARCS :
-30\t1\t0\t8\t0\t0\t10.5 4,0 4,0 0
"""

DISTRICT = """\
NAME : district
NODES : 3
REQ_EDGES : 2
NOREQ_EDGES : 1
REQ_ARCS : 0
NOREQ_ARCS : 0
VEHICLES : 1
CAPACITY : 10
DUMPING_COST : 300
MAX_TRIP : 1000
LIST_REQ_EDGES :
(-1,20)  serv_cost 100  trav_cost 20 demand 9
(20,3)  serv_cost 50  trav_cost 10 demand 9
LIST_NOREQ_EDGES :
(3,-1)  cost 5
DEPOT : -1
DUMPING_SITES : 20,3
"""

# The depot's window is the working day. Client 2 must come before client 1.
VRPLIB = """\
NAME : three
TYPE : VRPTW
DIMENSION : 4
VEHICLES : 2
CAPACITY : 10
SERVICE_TIME : 1
EDGE_WEIGHT_TYPE : EUC_2D
NODE_COORD_SECTION
1 0 0
2 3 0
3 3 4
4 -1 -1
DEMAND_SECTION
1 0
2 4
3 5
4 6
TIME_WINDOW_SECTION
1 0 50
2 9 12
3 0 6
4 0 40
DEPOT_SECTION
1
-1
EOF
"""

SOLOMON = """\
three

VEHICLE
NUMBER     CAPACITY
  2          10

CUSTOMER
CUST NO.  XCOORD.   YCOORD.    DEMAND   READY TIME  DUE DATE   SERVICE   TIME

    0       0          0          0          0         50          0
    1       3          0          4          9         12          1
    2       3          4          5          0          6          1
    3      -1         -1          6          0         40          1
"""

KIM = """\
10.0\t// vehicle capacity
40.0\t// load of a day
500\t// stops of a day
3600\t// lunch
30\t// speed
Stop_ID\tX(feet)\tY(feet)\tEarly\tLate\tService\tLoad\tType
0   0.00   0.00  0600 1500 0  9999.00 0
1   4400.00   0.00  0000 2400 600  9999.00 2
2   0.00   4400.00  0700 0800 180    6.00 1
3   4400.00   4400.00  1230 1300 60     6.00 1
"""

# A day with a window of each kind, a break, and a volume that needs two trips.
DAY = {
    "streets": """\
id,from,to,cost (km),time (min),demand,demand:volume,service_time (min),earliest,latest,name
yard-road,D,A,6,10,0,,,,,Yard Road
market,A,B,1,2,4,2,50,,7:30,Market Street
school,B,C,1.5,3,3,1,45,9:00,,School Lane
high,A,E,2,4,5,2,100,,,High Street
tip-road,E,T,3,5,0,,,,,Tip Road
""",
    "nodes": """\
node,depot,tip,latest,service_time (min),name
D,yes,,,,Yard
T,,yes,4 pm,15,Quarry
""",
    "fleet": """\
name,count,capacity,capacity:volume,earliest,max_time,break,break_earliest,break_latest
truck,1,20,4,6:00,8:00,0:30,10:00,11:00
""",
}

# Made up, in the layout of the public weeks. The bin at 1 is emptied on both days.
WEEK = """{"info": {"numVehicles": 1, "maxDuration": 50, "maxCapacity": 9.0, "planningHorizon": 2},
"duration": [[0, 1, 2, 4], [1, 0, 1, 3], [2, 1, 0, 1], [4, 3, 1, 0]], "features": [
{"properties": {"id": 0, "type": "depot"}, "geometry": {"coordinates": [9, 45]}},
{"properties": {"id": 1, "type": "customer", "frequency": 2.0, "demand": 4.0, "service": 6.0},
"geometry": {"coordinates": [9.01, 45]}},
{"properties": {"id": 2, "type": "customer", "frequency": 1.0, "demand": 5.0, "service": 6.0},
"geometry": {"coordinates": [9.02, 45]}},
{"properties": {"id": 3, "type": "intermediateFacility"}, "geometry": {"coordinates": [9.03, 45]}}]}
"""

# A square with a one-way diagonal, whose names would be formulas or markup if they could.
STREETS = """\
id,from,to,cost,demand,oneway,required,service_cost,name
=1+1,Yard,<b>,1.5,2.5,no,,0.25,Rue d'Été & Co
north,<b>,Mill,2.25,2,yes,,,</script><img src=x onerror=alert(1)>
east,Mill,@Pier,1.1,3,no,no,,
south,@Pier,Yard,0.2,0,no,yes,,=HYPERLINK(1)
cut,Yard,Mill,4,,yes,,,
"""

NODES = """\
node,lat,lon,demand,service_cost
Yard,50.0,8.0,,
<b>,50.01,8.0,,
Mill,50.01,8.01,1.5,2
@Pier,50.0,8.01,,
"""

# Nodes 1 to 4 are a square of about 111 m a side, on the equator. 5 is a bend between 1 and 2.
_PLACES = {1: (0, 0), 2: (0, 1), 3: (1, 1), 4: (1, 0), 5: (0, 0.5), 6: (2, 1), 7: (2, 0), 8: (3, 3)}
_WAYS = [
    ([1, 5, 2], {"highway": "residential", "name": "Rue d'Été &amp; Co"}),
    ([3, 2], {"highway": "primary", "oneway": "-1", "maxspeed": "36", "name": "=1+1"}),
    ([3, 4], {"highway": "tertiary", "junction": "roundabout"}),
    ([4, 1, 999], {"highway": "service"}),
    ([3, 6], {"highway": "residential", "oneway": "yes", "name": "Way Out"}),
    ([7, 4], {"highway": "motorway", "name": "Way In"}),
    ([1, 3], {"highway": "footway"}),
    ([2, 8], {"highway": "residential", "access": "private"}),
]


def _small_map():
    nodes = (f'<node id="{n}" lat="{y / 1000}" lon="{x / 1000}"/>' for n, (y, x) in _PLACES.items())
    ways = (
        f'<way id="{number}">'
        + "".join(f'<nd ref="{ref}"/>' for ref in refs)
        + "".join(f'<tag k="{key}" v="{value}"/>' for key, value in tags.items())
        + "</way>"
        for number, (refs, tags) in enumerate(_WAYS, 1)
    )
    return "\n".join(["<osm>", *nodes, *ways, "</osm>"])


OSM = _small_map()


def written(text, name="case.dat"):
    path = Path(name)
    path.write_bytes(text.encode() if isinstance(text, str) else text)
    return path


def town_of(folder="town", **tables):
    Path(folder).mkdir(exist_ok=True)
    for name, text in tables.items():
        written(text, f"{folder}/{name}.csv")
    return Path(folder)


def shared_tool(script, *words):
    """What it prints."""
    command = [sys.executable, SHARED / "tools" / script, *map(str, words)]
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def cheapest(cli, *words):
    """The cost of the cheapest plan of a run that `check` accepts, and the run's reply."""
    folder = tempfile.mkdtemp(dir=".")
    reply = cli("run", *words, "--generations", 4, "--out", folder)
    assert reply.status == 0, reply.err
    assert cli("check", words[0], folder, *words[1:]).status == 0
    return float(read_rows(f"{folder}/front.csv")[0]["cost"]), reply


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def start(stack, module, *words, **options):
    process = stack.enter_context(
        subprocess.Popen([sys.executable, "-m", module, *map(str, words)], **options)
    )
    stack.callback(process.kill)
    return process


def read_rows(path):
    with Path(path).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


@cache
def independent_checker():
    spec = importlib.util.spec_from_file_location("check_run", SHARED / "tools/check_run.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def random_instance(seed, tasks, fleet=False, scale=1):
    """A mixed instance with ties, loops, parallel links, and free links and tasks."""
    rng = random.Random(seed)
    nodes = rng.randint(2, tasks + 3)
    ends = [(node, node % nodes + 1) for node in range(1, nodes + 1)]
    ends += [(rng.randint(1, nodes), rng.randint(1, nodes)) for _ in range(tasks)]
    links = [
        Link(f"L{number}", *pair, scale * rng.randint(0, 12), rng.random() < 0.5)
        for number, pair in enumerate(ends)
    ]
    corners = [Link(f"N{node}", node, node, 0, False) for node in range(1, nodes + 1)]
    work = [Task(*place, rng.randint(0, 9)) for place in rng.sample(links + corners, tasks)]
    capacity = rng.randint(9, 9 + 2 * tasks)
    vehicles = max(1, -(-sum(task.demand for task in work) // capacity)) if fleet else None
    return Instance("random", rng.randint(1, nodes), capacity, vehicles, tuple(links), tuple(work))


def tiny_town(seed):
    """No two streets join the same nodes, so a path of nodes tells all."""
    rng = random.Random(seed)
    pairs = {frozenset(pair) for pair in pairwise([1, 2, 3, 4, 5, 1])}
    pairs |= {frozenset(rng.sample(range(1, 6), 2)) for _ in range(4)}
    links = [
        Link(f"L{at}", *rng.sample(pair, 2), rng.randint(1, 9), rng.random() < 0.8)
        for at, pair in enumerate(sorted(map(sorted, pairs)))
    ]
    reverse = {link.id: rng.randint(1, 9) for link in links if link.two_way and rng.random() < 0.3}
    corners = [Link(f"N{node}", node, node, 0, False) for node in range(2, 6)]
    tasks = [Task(*place, rng.randint(1, 3)) for place in rng.sample(links + corners, 4)]
    costs = {(link.start, link.end): link.cost for link in links}
    costs |= {(one.end, one.start): reverse.get(one.id, one.cost) for one in links if one.two_way}
    turns = {}
    for size, chance in (3, 0.7), (4, 0.05):
        for path in product(range(1, 6), repeat=size):
            if all(pair in costs for pair in pairwise(path)) and rng.random() < chance:
                turns[path] = "banned" if size > 3 or rng.random() < 0.3 else rng.randint(1, 9)
    fields = "tiny", 1, rng.randint(4, 9), None, tuple(links), tuple(tasks)
    return fields, reverse, costs, turns


def problem_of(instance, compact=False, **rules):
    rules = Rules(instance.vehicles, objectives=OBJECTIVES[: 2 + compact], **rules)
    return Encoding(Network(instance), rules).problem


def shuffled(size, seed):
    return random.Random(seed).sample(range(size), size)


def interrupt_at(monkeypatch, generation, kill=False):
    """As a signal does in the middle of a generation: the work that is left is skipped."""
    must_hurry = Budget.must_hurry

    def interrupted(budget):
        if budget.generation == generation:
            if kill:
                raise KeyboardInterrupt
            budget.interrupted = True
        return must_hurry(budget)

    monkeypatch.setattr(Budget, "must_hurry", interrupted)


def improved(problem, search, tour, seed):
    """The decoding after the DBLSP, which changes the tour in place."""
    brood = Brood(problem, [tour], [None], [seed])
    brood.develop(XSet(problem.size), search, 1)
    return brood.deliver()[0]
