"""`wattbook settle` on a month of CSV, against the `csv` module only reading it."""

import csv
import os
import random
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import orjson

from benchmarks import report, servers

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


def _meanwhile(folder: Path, units: int) -> None:
    """What a rolling order waits while a server takes the same month in, and settles it."""
    with servers.wattbook() as server, ThreadPoolExecutor(1) as pool:
        for number in range(units):
            key = server.trader(f"unit-{number}", ("consumer", "generator")[number % 2 == 0])
        grid, dispatcher = (
            server.call("POST", "/v1/keys", {"role": role})["key"]
            for role in ("grid", "dispatcher")
        )
        order = {"product": "2027-01-05.H10", "side": "buy", "price": 300, "quantity": 1}
        prices, contracts, meters = (
            (folder / f"{table}.csv").read_bytes() for table in ("prices", "contracts", "meters")
        )
        server.call("POST", "/v1/data/file?kind=real_time", prices, dispatcher)
        jobs: dict[str, Callable[[], object]] = {
            "Nothing else": lambda: time.sleep(3),
            "Entering the contracts": lambda: server.call(
                "POST", "/v1/outside-contracts", contracts
            ),
            "Uploading the meters": lambda: server.call(
                "POST", "/v1/data/file?kind=energy", meters, grid
            ),
            "Drafting the statements": lambda: server.call(
                "POST", "/v1/settlements/2024-01/draft", {"spot": True}
            ),
        }
        rows = []
        for name, job in jobs.items():
            running, waits = pool.submit(job), []
            while not running.done():
                waits.append(server.wait_for("POST", "/v1/orders", order, key))
                time.sleep(0.005)
            running.result()
            typical, longest = (1000 * pick(waits) for pick in (statistics.median, max))
            rows.append([name, f"{len(waits):,}", f"{typical:.1f}", f"{longest:.0f}"])
    report.table("Orders meanwhile", ["During", "Orders", "Median, ms", "Longest, ms"], rows)


def main() -> None:
    rows = []
    for units in (200, 2000):
        with tempfile.TemporaryDirectory(prefix="wattbook-bench-") as name:
            folder = Path(name)
            write_month(folder, units)
            samples = [(_only_read(folder), *_settle(folder, units)) for _ in range(3)]
            if units == 2000:
                _meanwhile(folder, units)
        reading, settling, mib = map(statistics.median, zip(*samples, strict=True))
        figures = (f"{reading:.1f}", f"{settling:.1f}", f"{settling / reading:.1f}", f"{mib:,.0f}")
        rows.append([f"{units:,}", *figures])
    header = ["Units", "`csv` reads, s", "Settles, s", "Ratio", "Peak MiB"]
    report.table("A month of 96 points a day", header, rows)
