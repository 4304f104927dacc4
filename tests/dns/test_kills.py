"""SIGKILL at seeded instants, many of them in the middle of a write."""
import contextlib
import os
import random
import signal
import time

import pytest
from runs import EVERYTHING, NO_GROUPS, Run, assert_identical, descendants, wait_until

# The folder of each file that is written aside, and the start of its name.
WRITES = [("checkpoints", ""), ("checkpoints", ""), ("fields", "snapshot"), ("slices", "slices"),
          ("blocks", ""), (".", "statistics"), (".", "summary")]


def being_written(run, folder, name=""):
    return set((run.directory / folder).glob(f"{name}*partial"))


def kill_once(run, chance, ranks):
    """Returns the files that the kill caught half-written."""
    debris = set(run.directory.rglob("*partial"))
    newest = run.files("checkpoints")[-1:]
    process = run.start("time.end=1e5", ranks=ranks)
    try:
        mode = chance.random()
        if mode < 0.15:  # while it starts, or rolls back
            time.sleep(chance.uniform(0, 0.1 * ranks**2))
        else:
            if chance.random() < 0.5:
                wait_until(lambda: run.files("checkpoints")[-1:] != newest, process)
            if mode < 0.35:
                time.sleep(chance.uniform(0, 0.05))
            else:
                write = chance.choice(WRITES)
                wait_until(lambda: being_written(run, *write) - debris, process, pause=0.0002)
    finally:
        for pid in [*descendants(process.pid), process.pid]:
            with contextlib.suppress(ProcessLookupError):
                os.kill(pid, signal.SIGKILL)
        printed = process.communicate()[0]
    assert process.returncode == -signal.SIGKILL and "damaged" not in printed, printed
    return set(run.directory.rglob("*partial")) - debris


@pytest.mark.parametrize("kills, ranks, settings", [
    (15, 1, NO_GROUPS), pytest.param(60, 1, EVERYTHING, marks=pytest.mark.long),
    pytest.param(60, 3, (), marks=pytest.mark.long)])
def test_kills_leave_the_results_of_an_undisturbed_run(tmp_path, kills, ranks, settings):
    killed, calm = (Run(tmp_path / name, *settings) for name in ("killed", "calm"))
    chance = random.Random(kills + ranks)
    caught = [kill_once(killed, chance, ranks) for _ in range(kills)]
    in_writes = sum(bool(files) for files in caught)
    in_checkpoints = sum(any("checkpoint_" in path.name for path in files) for files in caught)
    reached = killed.times("checkpoints")[-1]
    print(f"{kills} kills on {ranks} ranks up to t = {reached:.1f}: "
          f"{in_writes} during a write, {in_checkpoints} of them a checkpoint's")
    assert in_writes > 0 and reached > 0

    for run in (killed, calm):
        run.go(f"time.end={int(reached) + 2}", ranks=ranks)
    assert_identical(killed, calm)
