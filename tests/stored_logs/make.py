"""Store a log that has every type of command and event: `python -m tests.stored_logs.make 0.1.0`.

A log that has been released is never made again. It stands for the logs that users hold, so a test
that fails on it has found a break in the format. A later release adds a file beside it.

The log is a simulation's, whose statements, voids and reruns are worked out by the real routes.
"""

import argparse
import hashlib
import json
import lzma
from pathlib import Path

from tests.simulation.coverage import COMMAND_TYPES, EVENT_TYPES, missing
from tests.simulation.world import MARKETS, simulate

FOLDER = Path(__file__).parent
_ENTRIES = 1800
# Only Hunan has every method of trading.
_SEEDS = range(MARKETS.index("hunan"), 400, len(MARKETS))


def facts_of(text, market):
    """What every later release must still make of the log."""
    return {
        "sha256": hashlib.sha256(text).hexdigest(),
        "entries": market.seq,
        "now": str(market.now),
        "trades": market.trade_count,
        "contracts": market.contract_count,
        "open_orders": sorted(name for unit in market.units.values() for name in unit.orders),
        "net_sold_kwh": {
            name: sum(kwh for _, kwh in unit.ledger.turnover.net_by_month())
            for name, unit in market.units.items()
        },
    }


def main():
    parser = argparse.ArgumentParser("python -m tests.stored_logs.make", description=__doc__)
    parser.add_argument("release", help="the release that writes it, which names the file")
    release = parser.parse_args().release
    path = FOLDER / f"{release}.jsonl.xz"
    if path.exists():
        parser.error(f"{path} exists; delete it only if {release} has not been released")
    for seed in _SEEDS:
        referee = simulate(seed, _ENTRIES, every=_ENTRIES).referee
        lacking = missing(COMMAND_TYPES, referee.accepted) + missing(EVENT_TYPES, referee.events)
        if not lacking:
            text = b"\n".join(referee.log) + b"\n"
            path.write_bytes(lzma.compress(text, preset=9))
            facts = json.dumps(facts_of(text, referee.market), indent=2, ensure_ascii=False)
            (FOLDER / f"{release}.json").write_text(facts + "\n", encoding="utf-8")
            print(f"Wrote {len(referee.log)} entries of seed {seed} to {path}")
            return
        print(f"Seed {seed} lacks", *lacking, flush=True)
    parser.error("no seed gave every type; a new one needs a move in tests/simulation/moves/")


if __name__ == "__main__":
    main()
