"""`wattbook settle` on a month of CSV, against the `csv` module only reading it."""

import csv
import os
import random
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import orjson

from benchmarks import report

_DAYS = [f"2024-01-{day:02d}" for day in range(1, 32)]


def write_month(folder: Path, units: int) -> None:
    """Half generate and half consume. Each pair has a contract for all 24 periods."""
    chance, names = random.Random(1), [f"unit-{number}" for number in range(units)]
    kinds = "".join(f"{name},{('generator', 'consumer')[n % 2]}\n" for n, name in enumerate(names))
    (folder / "units.csv").write_text(f"unit,kind\n{kinds}")
    with (folder / "contracts.csv").open("w") as file:
        file.write("contract,seller,buyer,product,quantity,price\n")
        for seller, buyer in zip(names[::2], names[1::2], strict=True):
            for period in range(1, 25):
                quantity, price = chance.randint(1000, 6000), chance.randint(200, 450)
                file.write(f"{seller},{seller},{buyer},2024-01.H{period:02d},{quantity},{price}\n")
    values = [f"{chance.randint(20_000, 59_999) / 1000:.3f}" for _ in range(40_000)]
    with (folder / "meters.csv").open("w") as meters, (folder / "prices.csv").open("w") as prices:
        meters.write("unit,date,point,quantity\n")
        prices.write("date,point,real_time\n")
        for name in names:
            for day in _DAYS:
                drawn = enumerate(chance.choices(values, k=96), 1)
                meters.writelines(f"{name},{day},{point},{value}\n" for point, value in drawn)
        for day in _DAYS:
            prices.writelines(
                f"{day},{point},{chance.randint(40, 650)}\n" for point in range(1, 97)
            )


def _only_read(folder: Path) -> float:
    started = time.perf_counter()
    for path in folder.glob("*.csv"):
        with path.open(newline="") as file:
            for _ in csv.reader(file):
                pass
    return time.perf_counter() - started


def _settle(folder: Path, units: int) -> tuple[float, float]:
    """Seconds from start to exit, and peak MiB."""
    wattbook = str(Path(sys.executable).with_name("wattbook"))
    command = [wattbook, "settle", str(folder), "--month", "2024-01", "--json"]
    started = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        assert process.stdout is not None
        output = process.stdout.read()
        usage = os.wait4(process.pid, 0)[2]
    seconds = time.perf_counter() - started
    assert len(orjson.loads(output)["statements"]) == units
    return seconds, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def main() -> None:
    rows = []
    for units in (200, 2000):
        with tempfile.TemporaryDirectory(prefix="wattbook-bench-") as name:
            folder = Path(name)
            write_month(folder, units)
            samples = [(_only_read(folder), *_settle(folder, units)) for _ in range(3)]
        reading, settling, mib = map(statistics.median, zip(*samples, strict=True))
        figures = (f"{reading:.1f}", f"{settling:.1f}", f"{settling / reading:.1f}", f"{mib:,.0f}")
        rows.append([f"{units:,}", *figures])
    header = ["Units", "`csv` reads, s", "Settles, s", "Ratio", "Peak MiB"]
    report.table("A month of 96 points a day", header, rows)
