import pytest

from deap_mcgrp import InputError, InputWarning
from deap_mcgrp.solving.config import read_config

from support import written

CLEAN = 'time_limit = 0.5\npadding = false\nservice_cost = true\ncrossovers = "ox,pmx"  # no\n'


def config(text):
    return read_config(written(text, "case.toml"))


@pytest.mark.parametrize(
    "text",
    [
        CLEAN.encode("utf-16"),
        ("# café\n" + CLEAN).replace("\n", "\r\n").encode("cp1252"),
        CLEAN.upper(),
        CLEAN.replace("_", "-"),
        CLEAN.replace("0.5", "0,5"),
        CLEAN.replace("true", "yes").replace("false", "No"),
        CLEAN.replace("true", "1").replace("false", '"no"'),
    ],
)
def test_harmless_differences(text):
    assert config(text) == config(CLEAN)


def test_a_title_is_passed_over_aloud():
    with pytest.warns(InputWarning, match="case.toml:2: 'Night shift' is passed over"):
        assert config("\nNight shift\n" + CLEAN) == config(CLEAN)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("seed = 1\ngenerations = 1,000\n", "case.toml:2: not TOML"),
        ("seed = 1\nSeed = 2\n", "seed is given twice"),
        ("seed = 1\nTime-Limit = 0\n", "case.toml:2: time_limit must be"),
        ("seed = " + "[" * 5000, "nests too deeply"),
        ("time_limit = 1" + "0" * 400, "time_limit must be"),
    ],
    ids=lambda value: value[:20],
)
def test_bad_files(text, message):
    with pytest.raises(InputError, match=message):
        config(text)
