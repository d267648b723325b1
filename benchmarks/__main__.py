"""`make bench`, or some of them: `make bench ARGS="core gateway"`."""

import os
import platform
import subprocess
import sys
from importlib import import_module

import psutil

BENCHMARKS = (
    *("gateway", "core", "subscribers", "resting", "days"),
    *("book", "limits", "codec", "audit", "failover", "dashboard", "auction", "settlement"),
)

if unknown := set(sys.argv[1:]) - set(BENCHMARKS):
    sys.exit(f"No benchmark {', '.join(unknown)}; there are {', '.join(BENCHMARKS)}")
names = sys.argv[1:] or BENCHMARKS
if len(names) == 1:
    print(f"Python {platform.python_version()}, {platform.machine()}, {os.cpu_count()} cores")
    psutil.cpu_times_percent()
    import_module(f"benchmarks.{names[0]}").main()
    # A virtual machine's waits mean little if its host was busy with others.
    stolen = getattr(psutil.cpu_times_percent(), "steal", 0)
    print(f"\nThe host withheld {stolen:.0f}% of the processors' time\n")
else:
    # A process each: a child's peak memory starts at its parent's, which an earlier one has grown.
    for name in names:
        subprocess.run([sys.executable, "-m", "benchmarks", name], check=True)
