"""`make bench`, or some of them: `make bench ARGS="book gateway"`."""

import os
import platform
import subprocess
import sys

from benchmarks import auction, audit, book, codec, dashboard, failover, gateway, limits, settlement

BENCHMARKS = {
    "auction": auction.main,
    "audit": audit.main,
    "book": book.main,
    "codec": codec.main,
    "dashboard": dashboard.main,
    "failover": failover.main,
    "limits": limits.main,
    "gateway": gateway.main,
    "settlement": settlement.main,
}

if unknown := set(sys.argv[1:]) - set(BENCHMARKS):
    sys.exit(f"No benchmark {', '.join(unknown)}; there are {', '.join(BENCHMARKS)}")
names = sys.argv[1:] or list(BENCHMARKS)
if len(names) == 1:
    print(f"Python {platform.python_version()}, {platform.machine()}, {os.cpu_count()} cores")
    BENCHMARKS[names[0]]()
else:
    # A process each: a child's peak memory starts at its parent's, which an earlier one has grown.
    for name in names:
        subprocess.run([sys.executable, "-m", "benchmarks", name], check=True)
