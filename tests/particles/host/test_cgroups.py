"""Quotas, on made-up trees of control groups that are laid out as Linux documents them."""

import math

import pytest

from particles.host import available_cores, cgroups, free_memory

MIB = 2**20


@pytest.fixture
def system(tmp_path, monkeypatch):
    def arrange(own, mounts, files):
        lines = (
            f"{k} 1 0:{k} {root} {tmp_path / place} rw shared:9 - {kind} cgroup rw,{options}"
            for k, (root, place, kind, options) in enumerate(mounts)
        )
        for name, text in (files | {"cgroup": own, "mountinfo": "\n".join(lines)}).items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(f"{text}\n")

    monkeypatch.setattr(cgroups, "_PROCESS", tmp_path)
    return arrange


def test_a_slurm_step_is_bound_by_its_job_less_what_the_job_uses(system):
    files = {
        "fs/slurm/job/cpu.max": "50000 100000",
        "fs/slurm/job/memory.max": 100 * MIB,
        "fs/slurm/job/memory.current": 70 * MIB,
        "fs/slurm/job/memory.stat": f"anon 1\nactive_file {10 * MIB}\ninactive_file {20 * MIB}",
        "fs/slurm/job/step/cpu.max": "max 100000",
        "fs/slurm/job/step/memory.max": "max",
        "fs/slurm/other/memory.max": 1,
    }
    system("0::/slurm/job/step", [("/", "fs", "cgroup2", "nsdelegate")], files)
    assert (cgroups.core_quota(), available_cores(), free_memory()) == (0.5, 1, 60 * MIB)


@pytest.mark.parametrize("root", ["/", "/docker/abc"])
def test_version_1_on_the_host_and_inside_a_container(system, root):
    group = "docker/abc" if root == "/" else "."
    files = {
        f"cpu/{group}/cpu.cfs_quota_us": 250_000,
        f"cpu/{group}/cpu.cfs_period_us": 100_000,
        f"cpu/{group}/inner/cpu.cfs_quota_us": -1,
        f"cpu/{group}/inner/cpu.cfs_period_us": 100_000,
        f"memory/{group}/memory.limit_in_bytes": 100 * MIB,
        f"memory/{group}/memory.usage_in_bytes": 70 * MIB,
        f"memory/{group}/memory.stat": f"inactive_file 0\ntotal_inactive_file {20 * MIB}",
        f"memory/{group}/inner/memory.limit_in_bytes": 2**63 - 4096,
    }
    own = "4:memory:/docker/abc/inner\n3:cpuset:/\n2:cpu,cpuacct:/docker/abc/inner\n0::/"
    mounts = [(root, "cpu", "cgroup", "cpu,cpuacct"), (root, "memory", "cgroup", "memory")]
    system(own, mounts, files)
    assert (cgroups.core_quota(), cgroups.memory_left()) == (2.5, 50 * MIB)


@pytest.mark.usefixtures("system")
def test_a_system_without_control_groups_has_no_quota():
    assert cgroups.core_quota() == cgroups.memory_left() == math.inf
