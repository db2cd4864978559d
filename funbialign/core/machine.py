"""The cores and memory that this process may use: the machine's, less any job's or container's limits."""

import math
import os
from collections.abc import Iterator
from itertools import combinations_with_replacement
from pathlib import Path, PurePosixPath

ROOT = Path("/")
SLURM_MEGABYTE = 1 << 20


def cores_available() -> int:
    """The least of the CPU affinity, the control groups' quotas rounded up, and SLURM's allocation."""
    limits = [
        len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count(),
        _variable("SLURM_CPUS_PER_TASK"),
        _variable("SLURM_CPUS_ON_NODE"),
        *map(_cpu_quota, _control_groups("cpu")),
    ]
    return min((limit for limit in limits if limit), default=1)


def memory_available() -> float:
    """In bytes: the least of the machine's memory, the control groups' limits and SLURM's allocation."""
    limits = [_physical_memory(), _slurm_memory()]
    for group in _control_groups("memory"):
        limits.append(_positive(_read(group / "memory.max")))  # cgroup v2
        limits.append(_positive(_read(group / "memory.limit_in_bytes")))  # cgroup v1
    return min(limit for limit in limits if limit)


def _physical_memory() -> int:
    return os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")


def _slurm_memory() -> int | None:
    if per_node := _variable("SLURM_MEM_PER_NODE"):
        return per_node * SLURM_MEGABYTE
    per_cpu = _variable("SLURM_MEM_PER_CPU")
    cpus = _variable("SLURM_CPUS_ON_NODE") or _variable("SLURM_CPUS_PER_TASK")
    return per_cpu * cpus * SLURM_MEGABYTE if per_cpu and cpus else None


def _cpu_quota(group: Path) -> int | None:
    if both := _read(group / "cpu.max"):  # cgroup v2
        quota, _, period = both.partition(" ")
    else:
        quota, period = _read(group / "cpu.cfs_quota_us"), _read(group / "cpu.cfs_period_us")
    if not _positive(quota) or not _positive(period):
        return None
    return math.ceil(int(quota) / int(period))


def _control_groups(controller: str) -> Iterator[Path]:
    """The folders of this process's groups and of their ancestors, whose limits bind it too."""
    for line in _read(ROOT / "proc/self/cgroup").splitlines():
        _, controllers, name = line.split(":", 2)  # cgroup v2 names no controllers, and has one tree
        if not controllers or controller in controllers.split(","):
            parts, tree = PurePosixPath(name).parts[1:], ROOT / "sys/fs/cgroup" / controllers
            # A container sees only a branch of the tree, but may know its group by the host's longer name.
            for first, stop in combinations_with_replacement(range(len(parts) + 1), 2):
                if tree.joinpath(*parts[first:]).is_dir():
                    yield tree.joinpath(*parts[first:stop])


def _read(path: Path) -> str:
    try:
        return os.fsdecode(path.read_bytes()).strip()
    except OSError:
        return ""


def _variable(name: str) -> int | None:
    return _positive(os.environ.get(name, ""))


def _positive(text: str) -> int | None:
    """None for "max", -1 and 0, which all mean that there is no limit."""
    return int(text) if text.isdecimal() and int(text) > 0 else None
