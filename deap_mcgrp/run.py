"""`python -m deap_mcgrp.run`: the `run` command."""

import sys

from deap_mcgrp.cli import main

if __name__ == "__main__":
    sys.exit(main(["run", *sys.argv[1:]]))
