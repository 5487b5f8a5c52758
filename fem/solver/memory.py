"""How much memory one analysis may count on."""

import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path, PurePosixPath

import psutil

# Set in the workers of a study: how many analyses share the machine.
WORKERS_VARIABLE = "CRACKBAND_WORKERS"

_MEMBERSHIPS = Path("/proc/self/cgroup")
_CGROUPS = Path("/sys/fs/cgroup")


def _cgroup_limits() -> Iterator[int]:
    """Yield the limits of a container or a batch job: our control groups' and their parents'."""
    lines = []
    with suppress(OSError):
        lines = _MEMBERSHIPS.read_text(encoding="utf-8", errors="replace").splitlines()
    for line in lines:
        controllers, _, path = line.partition(":")[2].partition(":")
        if controllers and "memory" not in controllers.split(","):
            continue
        name = "memory.limit_in_bytes" if controllers else "memory.max"  # Version 1, or 2.
        group = PurePosixPath(path.lstrip("/"))
        for folder in (group, *group.parents):
            with suppress(OSError, ValueError):  # It is not mounted here, or says "max".
                yield int((_CGROUPS / controllers / folder / name).read_bytes())


def memory_limit() -> tuple[float, str]:
    """Return the bytes that one analysis may take, and in words where that limit comes from."""
    total, source = psutil.virtual_memory().total, "the machine's memory"
    if (allowed := min(_cgroup_limits(), default=total)) < total:
        total, source = allowed, "the memory of this container or job"
    workers = os.environ.get(WORKERS_VARIABLE, "")
    if workers.isdecimal() and int(workers) > 1:
        return total / int(workers), f"{source} over {workers} workers; fewer --jobs get more each"
    return total, source
