"""Running cases in turn, and printing the result as a Markdown table."""

import statistics
from collections.abc import Callable, Mapping, Sequence


def medians(cases: Mapping[str, Callable[[], float]], rounds: int = 5) -> dict[str, float]:
    """In turn, so that a slow spell of the machine falls on every case alike."""
    samples: dict[str, list[float]] = {name: [] for name in cases}
    for _ in range(rounds):
        for name, case in cases.items():
            samples[name].append(case())
    return {name: statistics.median(values) for name, values in samples.items()}


def table(title: str, header: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    print(f"\n{title}\n")
    for row in (header, ["---"] * len(header), *rows):
        print(f"| {' | '.join(row)} |", flush=True)


def ratios(title: str, unit: str, results: Mapping[str, float]) -> None:
    """Each case against the first."""
    first = next(iter(results.values()))
    rows = [[name, f"{value:,.0f}", f"{value / first:.2f}"] for name, value in results.items()]
    table(title, ["Case", unit, "Ratio"], rows)
