"""How many cores this process may really use."""

import math
import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

_GROUPS, _MOUNT = Path("/proc/self/cgroup"), Path("/sys/fs/cgroup")


def usable_cores() -> int:
    """A batch system may bind it to fewer than the machine has, and a container ration them."""
    bound = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min([bound or 1, *map(math.ceil, _quotas())])


def _quotas() -> Iterator[float]:
    """Of its Linux control groups and of all that hold them, in either version's files."""
    with suppress(OSError, ValueError):
        for line in _GROUPS.read_text().splitlines():
            _, controllers, path = line.split(":", 2)
            if controllers and "cpu" not in controllers.split(","):
                continue
            files = ("cpu.cfs_quota_us", "cpu.cfs_period_us") if controllers else ("cpu.max",)
            own = Path(path.lstrip("/"))
            for folder in (_MOUNT / controllers / group for group in (own, *own.parents)):
                with suppress(OSError, ValueError):  # no quota is "max", or in version 1 negative
                    quota, period = " ".join((folder / x).read_text() for x in files).split()
                    if int(quota) > 0:
                        yield int(quota) / int(period)
