import hashlib
import threading
from collections import Counter
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler
from pathlib import Path

import pytest

from deap_mcgrp import read
from deap_mcgrp.datasets.families import address_of, checksums, family_of

from support import CARPLIB, NEARP, SHARED, SHARED_INSTANCES, needs_shared, written

FILES = {"MCGRP/CBMix1.dat": NEARP, "CARP/gdb1.dat": CARPLIB}


@pytest.fixture
def mirror(monkeypatch):
    """A folder of made-up benchmarks, whose checksums stand in for the pinned ones."""
    sums = {file: hashlib.sha256(text.encode()).hexdigest() for file, text in FILES.items()}
    monkeypatch.setattr("deap_mcgrp.datasets.fetching.checksums", lambda: sums)
    monkeypatch.setattr("deap_mcgrp.datasets.fetching.PAUSES", (0, 0))
    for file, text in FILES.items():
        Path("mirror", file).parent.mkdir(parents=True)
        written(text, f"mirror/{file}")
    return Path("mirror")


@pytest.fixture
def faults():
    """What the server answers with, before it sends the files as they are."""
    return []


@pytest.fixture
def url(mirror, faults, monkeypatch):
    class Handler(SimpleHTTPRequestHandler):
        def do_GET(self):
            if not faults:
                super().do_GET()
            elif (fault := faults.pop(0)) == "cut":
                self.wfile.write(b"HTTP/1.0 200 OK\r\nContent-Length: 999\r\n\r\nName")
            else:
                self.send_error(fault)

    monkeypatch.setenv("no_proxy", "127.0.0.1")
    handler = partial(Handler, directory=mirror)
    with HTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


@pytest.fixture(params=["mirror", "url"])
def source(request):
    return request.getfixturevalue(request.param)


def test_a_fetched_family_is_found_by_name_and_not_fetched_twice(cli, source):
    assert cli("fetch", "cbmix", "--from", source).status == 0
    assert read("CBMIX1").capacity == 10
    assert not list(Path("cache").rglob("gdb1.dat"))
    Path("mirror/MCGRP/CBMix1.dat").unlink()
    assert cli("fetch", "--from", source).out.startswith("2 of 2 files")


def test_a_changed_file_is_not_kept(cli, source):
    written(NEARP + "\n", "mirror/MCGRP/CBMix1.dat")
    reply = cli("fetch", "--from", source)
    assert (reply.status, "CBMix1.dat: its checksum is wrong" in reply.err) == (1, True)
    assert [path.name for path in Path("cache").rglob("*") if path.is_file()] == ["gdb1.dat"]


def test_a_damaged_copy_is_replaced(cli, source):
    cli("fetch", "--from", source, "--out", "here")
    written("damaged", "here/CARP/gdb1.dat")
    cli("fetch", "--from", source, "--out", "here")
    assert Path("here/CARP/gdb1.dat").read_text() == CARPLIB


def test_a_partial_source_is_reported(cli, source):
    Path("mirror/CARP/gdb1.dat").unlink()
    reply = cli("fetch", "--from", source)
    assert (reply.status, "lacks 1 files, such as CARP/gdb1.dat" in reply.err) == (0, True)
    assert cli("fetch", "CARPLIB", "--from", source).status == 1


@pytest.mark.parametrize(
    ("answers", "status", "present"),
    [([503, 429], 0, 2), (["cut", 502], 0, 2), ([503] * 3, 1, 1), ([403], 1, 1), ([404], 0, 1)],
)
def test_only_a_passing_fault_is_tried_again(cli, url, faults, answers, status, present):
    faults += answers
    reply = cli("fetch", "--from", url)
    assert (reply.status, reply.out[:6], faults) == (status, f"{present} of 2", [])


def test_files_can_be_shared_as_the_user_s_others_can(cli, source):
    cli("fetch", "--from", source, "--out", "here")
    assert Path("here/CARP/gdb1.dat").stat().st_mode == written("", "mine").stat().st_mode


def test_a_failed_write_does_not_blame_the_source(cli, source):
    reply = cli("fetch", "--from", source, "--out", written("", "a-file"))
    assert (reply.status, reply.err.splitlines()[-1][:13]) == (1, "error: a-file")


def test_an_unknown_family(cli, mirror):
    reply = cli("fetch", "CBMx", "--from", mirror)
    assert (reply.status, "did you mean 'CBMix'" in reply.err) == (2, True)


def test_all_files_are_pinned():
    sizes = {"CBMix": 23, "BHW": 20, "DI-NEARP": 24, "mggdb": 138, "mgval": 204, "CARPLIB": 197}
    sizes |= {"Hefei": 10, "Beijing": 10, "Danish": 30, "Lpr": 15, "mval": 34, "MCGRP-TP": 134}
    sizes |= {"IF-TP": 55, "Act-IF": 3, "Cen-IF": 3, "Lpr_IF": 15}
    sizes |= {"MCGRPTW": 44, "Kim": 10, "X": 5, "Solomon": 4, "SDVRPTW": 4, "PCVRPTW": 3}
    sizes |= {"GH200": 2, "GH400": 2, "GH1000": 2, "PVRPIF-4": 40, "PVRPIF-6": 40}
    assert Counter(map(family_of, checksums())) == sizes


@needs_shared
def test_the_real_files_match_their_checksums(cli):
    reply = cli("fetch", "--from", SHARED / "benchmarks")
    assert reply.out.startswith(f"{len(SHARED_INSTANCES) + 111} of {len(checksums())} files")
    assert read("hefei-4").depot == 0
    lists = (SHARED / f"benchmarks/SHA256SUMS-{name}" for name in ("more", "clock"))
    pinned = dict(line.split() for path in lists for line in path.read_text().splitlines())
    for file, digest in checksums().items():
        assert file.startswith(("MCGRP/", "CARP/")) or pinned[digest] == address_of(file)
