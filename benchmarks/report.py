"""Running cases in turn, and printing the result as a Markdown table."""

import statistics
from collections.abc import Callable, Mapping, Sequence


def medians(cases: Mapping[str, Callable[[], float]], rounds: int = 5) -> dict[str, float]:
    """In turn, so that a slow spell of the machine falls on every case alike."""
    samples = [[case() for case in cases.values()] for _ in range(rounds)]
    return dict(zip(cases, map(statistics.median, zip(*samples, strict=True)), strict=True))


def medians_of_several(
    cases: Mapping[str, Callable[[], Sequence[float]]], rounds: int = 5
) -> dict[str, list[float]]:
    """`medians`, for cases that each give several figures."""
    samples = [[case() for case in cases.values()] for _ in range(rounds)]
    return {
        name: [statistics.median(figure) for figure in zip(*runs, strict=True)]
        for name, runs in zip(cases, zip(*samples, strict=True), strict=True)
    }


def milliseconds(waits: Sequence[float]) -> tuple[float, ...]:
    """The median, the 99th percentile and the longest."""
    cuts = statistics.quantiles(waits, n=100)
    return cuts[49] * 1000, cuts[98] * 1000, max(waits) * 1000


def table(title: str, header: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    print(f"\n{title}\n")
    for row in (header, ["---"] * len(header), *rows):
        print(f"| {' | '.join(row)} |", flush=True)


def ratios(title: str, unit: str, results: Mapping[str, float]) -> None:
    """Each case against the first."""
    first = next(iter(results.values()))
    rows = [[name, f"{value:,.0f}", f"{value / first:.2f}"] for name, value in results.items()]
    table(title, ["Case", unit, "Ratio"], rows)


def waits(title: str, results: Mapping[str, Sequence[float]]) -> None:
    """Each case's `milliseconds`, with its 99th percentile against the first case's."""
    first = next(iter(results.values()))[1]
    rows = [
        [name, *(f"{each:.1f}" for each in figures), f"{figures[1] / first:.2f}"]
        for name, figures in results.items()
    ]
    table(title, ["Case", "Median, ms", "p99, ms", "Longest, ms", "Ratio of p99"], rows)
