import os

import pytest

from irregularity.runtime import limits


@pytest.fixture
def control_group(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "CGROUP", tmp_path)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)
    monkeypatch.delenv("IRREGULARITY_THREADS", raising=False)

    def write(files):
        for name, text in files.items():
            (tmp_path / name).parent.mkdir(exist_ok=True)
            (tmp_path / name).write_text(text)

    return write


@pytest.mark.parametrize(
    ("files", "threads"),
    [
        ({}, 64),
        ({"cpu.max": "max 100000\n"}, 64),
        ({"cpu.max": "100000 100000\n"}, 1),
        ({"cpu.max": "250000 100000\n"}, 3),
        ({"cpu/cpu.cfs_quota_us": "-1\n", "cpu/cpu.cfs_period_us": "100000\n"}, 64),
        ({"cpu/cpu.cfs_quota_us": "200000\n", "cpu/cpu.cfs_period_us": "100000\n"}, 2),
    ],
)
def test_threads_follow_the_cpu_quota(control_group, files, threads):
    control_group(files)
    assert limits.thread_count() == threads


def test_threads_can_be_set(monkeypatch):
    monkeypatch.setenv("IRREGULARITY_THREADS", "3")
    assert limits.thread_count() == 3
    monkeypatch.setenv("IRREGULARITY_THREADS", "all")
    with pytest.raises(ValueError, match="IRREGULARITY_THREADS is 'all'"):
        limits.thread_count()


def test_memory_follows_the_quota(control_group):
    assert limits.free_memory() > 1000
    control_group({"memory.max": "1000\n"})
    assert limits.free_memory() == 0
