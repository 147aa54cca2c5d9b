from pathlib import Path

import pytest

from deap_mcgrp import InputError, read

from support import NEARP, written


def test_names_are_sought_in_order_in_any_case_and_in_subfolders(monkeypatch):
    monkeypatch.setenv("DEAP_MCGRP_INSTANCES", "mine")
    for capacity, folder in enumerate(["cache/instances/a", "instances/b/c", "mine/d"], 11):
        Path(folder).mkdir(parents=True)
        written(NEARP.replace("Capacity:\t10", f"Capacity:\t{capacity}"), f"{folder}/Old.Town.dat")
        assert (read("old.TOWN").name, read("old.town.dat").capacity) == ("Old.Town", capacity)


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("cbmix19", "python -m deap_mcgrp fetch CBMix"),
        ("egl-e1-A", "python -m deap_mcgrp fetch CARPLIB"),
        ("CBMx19", "did you mean 'CBMix19'"),
        ("nowhere/file.dat", "no such file"),
    ],
)
def test_unknown_names_say_what_to_do(name, message):
    with pytest.raises(InputError, match=message):
        read(name)
