"""`make bench`, or some of them: `make bench ARGS="book gateway"`."""

import os
import platform
import sys

from benchmarks import auction, book, codec, gateway, settlement

BENCHMARKS = {
    "auction": auction.main,
    "book": book.main,
    "codec": codec.main,
    "gateway": gateway.main,
    "settlement": settlement.main,
}

if unknown := set(sys.argv[1:]) - set(BENCHMARKS):
    sys.exit(f"No benchmark {', '.join(unknown)}; there are {', '.join(BENCHMARKS)}")
print(f"Python {platform.python_version()}, {platform.machine()}, {os.cpu_count()} cores")
for name in sys.argv[1:] or BENCHMARKS:
    BENCHMARKS[name]()
