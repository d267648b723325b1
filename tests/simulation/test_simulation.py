import os
import re
import subprocess
import sys
from collections import Counter
from pathlib import Path

from tests.simulation.coverage import COMMAND_TYPES, missing
from tests.simulation.faults import FAULTS
from tests.simulation.world import MARKETS, simulate

_PATHS = (
    "recovery_from_snapshot",
    "recovery_by_replay",
    "retry_answered",
    "late_commit_kept",
    "late_commit_shut_out",
)
_MOST_SEEDS = 24


def test_every_invariant_holds_in_each_market_through_every_command_and_fault():
    """Any change to the code gives a seed another run, so seeds go on until nothing is missing."""
    markets, sent, accepted, seen = (Counter() for _ in range(4))
    for seed in range(_MOST_SEEDS):
        world = simulate(seed, entries=1000, every=300)
        markets[world.referee.market.rulebook.market] += 1
        sent += world.referee.sent
        accepted += world.referee.accepted
        seen += world.seen
        gaps = {
            "markets": missing(MARKETS, markets),
            "never sent": missing(COMMAND_TYPES, sent),
            "never accepted": missing(COMMAND_TYPES, accepted),
            "never happened": missing([*FAULTS, *_PATHS], seen),
        }
        if not any(gaps.values()):
            break
    assert not any(gaps.values()), gaps


def run_command(*arguments, hash_seed):
    return subprocess.Popen(
        [sys.executable, "-m", "tests.simulation", *map(str, arguments)],
        cwd=Path(__file__).parents[2],
        env=os.environ | {"PYTHONHASHSEED": str(hash_seed)},
        stdout=subprocess.PIPE,
        text=True,
    )


def test_a_seed_gives_the_same_log_whatever_the_order_of_hashes():
    runs = [run_command("--seed", 6, "--entries", 250, hash_seed=each) for each in (1, 2)]
    first, second = (run.communicate(timeout=600)[0] for run in runs)
    assert [run.returncode for run in runs] == [0, 0]
    assert re.match(r"Seed 6: hunan, \d+ entries, .* log [0-9a-f]{16}\n1 passed", first)
    assert first == second
