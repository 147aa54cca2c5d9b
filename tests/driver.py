"""A driver who has only the printed words, and sees only the streets of a converted town.

It shares no code with the directions, and takes a turn to mean the way at the nearest angle.
"""

import cmath
import html
import math
import re
from collections import defaultdict
from itertools import combinations
from pathlib import Path
from typing import NamedTuple

from support import read_rows

TURNS = {"Go straight on": 0, "Bear left": 40, "Turn left": 90, "Turn sharp left": 138}
TURNS["Make a U-turn to the left"] = 165
TURNS |= {words.replace("left", "right"): -angle for words, angle in TURNS.items()}
COMPASS = ["east", "north-east", "north", "north-west", "west", "south-west", "south", "south-east"]
LENGTH = r", (?P<length>[\d.]+) (?P<unit>k?m)(?:\. On the way you cross .+ with no junction)?"
LENGTH += r"(?:\. If the road goes on, .+)?"
ALONG = re.compile(
    r"(?P<turn>.+?)(?: \(the (?P<fork>\w+) (?:fork|of \w+|from the left)\))? and "
    r"(?P<verb>serve \d+ points? along|serve|drive along|walk along|take) (?P<street>.+?)"
    rf"(?:, (?P<side>\w+) sides?,?)?(?: as far as (?P<goal>.+))?{LENGTH}"
)
ROUND = re.compile(rf"At the roundabout take the (?P<exit>\d+)\w\w exit(?P<rest>.*){LENGTH}")
SITE = re.compile(r"(Set out from|Empty at|Refill at|You are back at) (.+?)(?:[,:] .*)?")
RING = "the roundabout"


class Way(NamedTuple):
    id: str
    start: str
    end: str
    sign: str
    is_ring: bool
    side: str
    line: tuple  # in metres east and north

    @property
    def length(self):
        return sum(abs(b - a) for a, b in zip(self.line, self.line[1:], strict=False))

    def back(self):
        return self._replace(start=self.end, end=self.start, line=self.line[::-1])

    def heading(self, sight=15):
        gone = 0
        for before, spot in zip(self.line, self.line[1:], strict=False):
            if (gone := gone + abs(spot - before)) >= sight:
                break
        return math.degrees(cmath.phase(spot - self.line[0] or self.line[1] - spot))


def printed_steps(page):
    """Each step's sentence, and the texts beside its boxes."""
    rows = re.findall(r'<tr class="\w+">.*?<p>(.*?)</p>(.*?)</td>', Path(page).read_text("utf-8"))
    return [(plain(words), list(map(plain, rest.split("<label>")[1:]))) for words, rest in rows]


def plain(markup):
    return html.unescape(re.sub("<.*?>", "", markup)).strip()


def turned(angle):
    return (angle + 180) % 360 - 180


class Driver:
    def __init__(self, town):
        self.ways, self.branches, self.sites = defaultdict(list), defaultdict(list), {}
        self.points = {}
        nodes = read_rows(Path(town, "nodes.csv"))
        east = math.cos(math.radians(float(nodes[0]["lat"])))
        for row in nodes:
            if row["depot"] or row["tip"]:
                self.sites[row["name"] or "the depot"] = row["node"]
            if row["required"] == "yes":
                self.points[row["name"] or row["id"]] = row["id"], row["node"]
        for row in read_rows(Path(town, "streets.csv")):
            pairs = re.findall(r"(-?[\d.]+) (-?[\d.]+)", row["geometry"])
            line = tuple(111_195 * complex(east * float(x), float(y)) for x, y in pairs)
            is_ring = bool(row.get("junction")) and row["oneway"] == "yes"
            sign, side = row["name"] or row.get("ref", ""), row.get("side") or "both"
            way = Way(row["id"], row["from"], row["to"], sign, is_ring, side, line)
            for one in way, way.back():
                self.branches[one.start].append(one)
                if one is way or row["oneway"] == "no":
                    self.ways[one.start].append(one)

    def follow(self, page):
        """The id of each street and point in turn, with whether it is served. None is unsaid."""
        self.node, self.last, done = None, None, []
        for words, boxes in printed_steps(page):
            ways, is_served = [], False
            if said := SITE.fullmatch(words):
                assert self.node in (None, self.sites[said[2]]), words
                self.node, self.last = self.sites[said[2]], None
            elif said := ROUND.fullmatch(words):
                ways = self.go_round(int(said["exit"]))
                is_served = None if "the part" in said["rest"] else "serving" in said["rest"]
            else:
                ways = self.go_along(said := ALONG.fullmatch(words))
                is_served = said["verb"] == "serve"
                assert {way.side for way in ways} == {said["side"]} or not is_served, words
            if ways:
                error = abs(sum(way.length for way in ways) - metres(said))
                assert error <= (51 if said["unit"] == "km" else 6), words
            waiting = [self.points[re.split(", after | Note: ", box)[0]] for box in boxes]
            for way in ways or [None]:
                done += [(way.id, is_served)] if way else []
                while waiting and waiting[0][1] == (way.end if way else self.node):
                    done.append((waiting.pop(0)[0], True))
            assert not waiting, words
        return done

    def go_round(self, exits):
        ways = []
        while exits > 0:
            (way,) = (way for way in self.ways[self.node] if way.is_ring)
            ways.append(self.take(way))
            exits -= sum(not way.is_ring for way in self.ways[self.node])
        return ways

    def go_along(self, said):
        sign = "" if said["street"].startswith("the ") else said["street"]
        ways = [self.take(self.turn(said["turn"], said["fork"], sign))]
        goals = counted_goals(said["goal"])
        while True:
            is_far_enough = sum(way.length for way in ways) > metres(said) - 5
            # A junction would have been named.
            if self.sees(goals[0]) if goals[0] else is_far_enough and len(self.arms()) == 2:
                goals.pop(0)
            if not goals:
                return ways
            onward = [way for way in self.signed(sign) if not self.goes_back(way)]
            ways.append(self.take(min(onward, key=lambda way: abs(self.angle(way)))))

    def turn(self, words, fork, sign):
        ways = [way for way in self.signed(sign) if self.goes_back(way) == (words == "Turn round")]
        if words == "Leave the roundabout":
            ways = [way for way in ways if not way.is_ring]
        meant = 45 * COMPASS.index(words[5:]) if words.startswith("Head ") else TURNS.get(words, 0)
        ways.sort(key=lambda way: abs(turned(self.angle(way) - meant)))
        if not fork or len(ways) == 1:
            return ways[0]
        near = [way for way in ways if abs(turned(self.angle(way) - meant)) < 60]
        forks = sorted(ways[: max(2, len(near))], key=lambda way: turned(meant - self.angle(way)))
        if fork.startswith(("sharpe", "gentle")):
            fork = "left" if fork.startswith("sharpe") == (meant > 0) else "right"
        places = {"left": 0, "middle": 1, "right": -1}
        return forks[places[fork] if fork.isalpha() else int(fork[:-2]) - 1]

    def arms(self):
        branches = self.branches[self.node]
        return [
            one
            for at, one in enumerate(branches)
            if all(abs(turned(one.heading(0) - way.heading(0))) > 2 for way in branches[:at])
        ]

    def sees(self, goal):
        branches, arms = self.branches[self.node], self.arms()
        signs = {way.sign for way in branches}
        sights = signs | {RING for way in branches if way.is_ring}
        if len(arms) == 1:
            sights |= {"its end"}
        elif len(arms) == 2:
            sights |= {"the place where its name ends"} if "" in signs else set()
        else:
            sights |= {"junction", "an unnamed way" if "" in signs else "junction"}
            sights |= {self.shape(arms)} if len(signs) == 1 else set()
        return goal in sights or self.node in (self.sites.get(goal), *self.points.get(goal, ())[1:])

    def shape(self, arms):
        """Of a junction of one street with itself."""
        pairs = combinations(map(self.angle, arms), 2)
        gap, one, other = min((abs(turned(a - b)), abs(a), abs(b)) for a, b in pairs)
        if len(arms) > 3 or gap >= 60:
            return "another arm of the road"
        return "the road merges" if max(one, other) > 170 else "the road divides"

    def signed(self, sign):
        return [way for way in self.ways[self.node] if way.sign == sign]

    def angle(self, way):
        """To the left, or from east when setting out."""
        return turned(way.heading() - (self.last.back().heading() + 180 if self.last else 0))

    def goes_back(self, way):
        return bool(self.last) and abs(turned(way.heading(0) - self.last.back().heading(0))) < 1

    def take(self, way):
        self.node, self.last = way.end, way
        return way


def metres(said):
    return float(said["length"]) * (1000 if said["unit"] == "km" else 1)


def counted_goals(words):
    """What is to be seen on the way, in order."""
    pattern = r"the (?:next|(\d+)\w\w) (?:junction|place)(?: (?:with|where) (.+?))?(?: after (.+))?"
    if not (said := re.fullmatch(pattern, words or "")):
        return [words]
    return [said[3]] * bool(said[3]) + [said[2] or "junction"] * int(said[1] or 1)
