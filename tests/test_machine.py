import os

import pytest

from funbialign import InputError
from funbialign.core import machine
from funbialign.core.compiled import thread_count
from funbialign.paper.engine import check_capacity

GB = 1 << 30
V2 = "42 32 0:39 / /sys/fs/cgroup rw shared:9 - cgroup2 cgroup2 rw"
V1 = """23 1 0:1 / / rw - overlay  rw
33 32 0:30 {top} /sys/fs/cgroup/cpu,cpuacct rw - cgroup cgroup rw,cpu,cpuacct
36 32 0:33 {top} /sys/fs/cgroup/memory rw - cgroup cgroup rw,memory
42 32 0:39 / /sys/fs/cgroup/unified rw - cgroup2 cgroup2 rw"""


@pytest.fixture(autouse=True)
def big_machine(tmp_path, monkeypatch):
    """16 cores and 64 GB, outside any job."""
    monkeypatch.setattr(machine, "ROOT", tmp_path)
    monkeypatch.setattr(machine, "_physical_memory", lambda: 64 * GB)
    monkeypatch.setattr(os, "sched_getaffinity", lambda process: range(16), raising=False)
    for name in [name for name in os.environ if name.startswith("SLURM_")]:
        monkeypatch.delenv(name)


def lay_out(groups, mounts, limits):
    files = {"proc/self/cgroup": groups, "proc/self/mountinfo": mounts}
    files |= {f"sys/fs/cgroup/{name}": text for name, text in limits.items()}
    for name, text in files.items():
        (machine.ROOT / name).parent.mkdir(parents=True, exist_ok=True)
        (machine.ROOT / name).write_text(f"{text}\n")


def available():
    return machine.cores_available(), machine.memory_available() / GB


def test_a_system_without_control_groups():
    assert available() == (16, 64)


@pytest.mark.parametrize(("quota", "cores"), [(150_000, 2), (10_000, 1), (9_900_000, 16), ("max", 16)])
def test_a_container(quota, cores):
    lay_out("0::/", V2, {"cpu.max": f"{quota} 100000", "memory.max": 2 * GB})
    assert available() == (cores, 2)


def test_the_tightest_ancestor_binds_and_a_neighbour_does_not():
    limits = {
        "jobs/memory.max": 8 * GB,
        "jobs/cpu.max": "300000 100000",
        "jobs/a:1/memory.max": 4 * GB,
        "jobs/a:1/step/memory.max": "max",
        "jobs/a:1/step/cpu.max": "500000 100000",
        "jobs/other/memory.max": GB,
    }
    lay_out("0::/jobs/a:1/step", V2, limits)
    assert available() == (3, 4)


@pytest.mark.parametrize(("top", "group"), [("/", "/job/step"), ("/docker/abc", "/docker/abc/job/step")])
def test_version_1_on_a_host_and_in_a_container(top, group):
    limits = {
        "memory/job/memory.limit_in_bytes": 3 * GB,
        "memory/job/step/memory.limit_in_bytes": 9223372036854771712,
        "cpu,cpuacct/job/cpu.cfs_quota_us": 200_000,
        "cpu,cpuacct/job/cpu.cfs_period_us": 50_000,
        "cpu,cpuacct/job/step/cpu.cfs_quota_us": -1,
        "cpu,cpuacct/job/step/cpu.cfs_period_us": 100_000,
    }
    lay_out(f"5:cpuset:/\n4:memory:{group}\n1:cpu,cpuacct:{group}\n0::/", V1.format(top=top), limits)
    assert available() == (4, 3)


@pytest.mark.parametrize(
    ("variables", "expected"),
    [
        ({"CPUS_PER_TASK": "2", "CPUS_ON_NODE": "8", "MEM_PER_NODE": "4096"}, (2, 4)),
        ({"CPUS_ON_NODE": "3", "MEM_PER_CPU": "2048"}, (3, 6)),
        ({"CPUS_PER_TASK": "32", "MEM_PER_NODE": "0"}, (16, 64)),
        ({"CPUS_PER_TASK": "", "MEM_PER_NODE": "plenty"}, (16, 64)),
    ],
)
def test_slurm(monkeypatch, variables, expected):
    for name, value in variables.items():
        monkeypatch.setenv(f"SLURM_{name}", value)
    assert available() == expected


def test_a_search_keeps_to_the_limits(monkeypatch):
    monkeypatch.setenv("SLURM_CPUS_PER_TASK", "1")
    monkeypatch.setenv("SLURM_MEM_PER_NODE", "1000")
    assert (thread_count(None), thread_count(5)) == (1, 5)
    with pytest.raises(InputError, match=r"only 1\.0 GB"):
        check_capacity(1_000_000, 1)
