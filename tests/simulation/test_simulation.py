import os
import re
import subprocess
import sys
from collections import Counter
from pathlib import Path

from tests.simulation.coverage import COMMAND_TYPES, EVENT_TYPES, missing
from tests.simulation.faults import FAULTS
from tests.simulation.world import MARKETS, simulate

_ENTRIES = 1300
_PATHS = ("recovery_from_snapshot", "recovery_by_replay", "retry_answered")


def test_every_invariant_holds_in_each_market_through_every_command_and_fault():
    """One test, so that no second worker runs the seeds again to count what they covered."""
    markets, sent, accepted, events, seen = (Counter() for _ in range(5))
    for seed in range(len(MARKETS)):
        world = simulate(seed, _ENTRIES, every=300)
        markets[world.referee.market.rulebook.market] += 1
        sent += world.referee.sent
        accepted += world.referee.accepted
        events += world.referee.events
        seen += world.seen
    assert missing(MARKETS, markets) == []
    assert missing(COMMAND_TYPES, sent) == []
    assert missing(COMMAND_TYPES, accepted) == []
    assert missing([*FAULTS, *_PATHS], seen) == []
    # The stored log has every event. A short run may lack the rarest.
    assert len(missing(EVENT_TYPES, events)) <= 3


def run_command(*arguments, hash_seed):
    return subprocess.Popen(
        [sys.executable, "-m", "tests.simulation", *map(str, arguments)],
        cwd=Path(__file__).parents[2],
        env=os.environ | {"PYTHONHASHSEED": str(hash_seed)},
        stdout=subprocess.PIPE,
        text=True,
    )


def test_a_seed_gives_the_same_log_whatever_the_order_of_hashes():
    runs = [run_command("--seed", 6, "--entries", 400, hash_seed=each) for each in (1, 2)]
    first, second = (run.communicate(timeout=600)[0] for run in runs)
    assert [run.returncode for run in runs] == [0, 0]
    assert re.match(r"Seed 6: hunan, 4\d\d entries, .* log [0-9a-f]{16}\n1 passed", first)
    assert first == second
