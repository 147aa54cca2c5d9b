"""`python -m deap_mcgrp COMMAND`."""

import sys

from deap_mcgrp.cli import main

if __name__ == "__main__":
    sys.exit(main())
