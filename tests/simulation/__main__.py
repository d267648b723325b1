"""`python -m tests.simulation`: one seed, or seed after seed for a time."""

import argparse
import hashlib
import itertools
import random
import sys
import time
import traceback

from tests.simulation.faults import FAULTS
from tests.simulation.world import ENTRIES, EVERY, SimulationError, simulate


def main(arguments=None):
    parser = argparse.ArgumentParser("python -m tests.simulation", description=__doc__)
    parser.add_argument("--seed", type=int, help="the first seed; by default, any")
    parser.add_argument("--seconds", type=float, default=0, help="start further seeds for so long")
    parser.add_argument("--entries", type=int, default=ENTRIES, help="the length of each log")
    parser.add_argument(
        "--every",
        type=int,
        default=EVERY,
        help="entries between checks of the whole state; 1 finds where a failure began",
    )
    asked = parser.parse_args(arguments)
    if asked.entries < 1 or asked.every < 1:
        parser.error("--entries and --every must be at least 1")
    first = random.randrange(10**9) if asked.seed is None else asked.seed
    deadline, failed = time.monotonic() + asked.seconds, []
    for seed in itertools.count(first):
        try:
            print(
                f"Seed {seed}: {_summary(simulate(seed, asked.entries, asked.every))}", flush=True
            )
        except SimulationError:
            traceback.print_exc()
            failed.append(seed)
        if time.monotonic() >= deadline:
            break
    print(f"{seed - first + 1 - len(failed)} passed, {len(failed)} failed", *failed)
    return 1 if failed else 0


def _summary(world):
    referee, faults = world.referee, sum(world.seen[fault] for fault in FAULTS)
    digest = hashlib.sha256(b"\n".join(referee.log)).hexdigest()
    return (
        f"{world.rulebook.market}, {len(referee.log)} entries, {referee.market.trade_count} "
        f"trades, {faults} faults, log {digest[:16]}"
    )


if __name__ == "__main__":
    sys.exit(main())
