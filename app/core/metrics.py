"""Prometheus metrics. The hot path only adds to plain counters; the rest is read on a scrape."""

from collections import Counter
from collections.abc import Callable, Iterable

from prometheus_client import CollectorRegistry, Gauge, Histogram, ProcessCollector, generate_latest
from prometheus_client import Counter as Total
from prometheus_client.core import CounterMetricFamily, Metric
from prometheus_client.registry import Collector


class Metrics(Collector):
    def __init__(self) -> None:
        self.requests: Counter[tuple[str, int]] = Counter()
        self.problems: Counter[str] = Counter()
        registry = self._registry = CollectorRegistry()
        registry.register(self)
        ProcessCollector(registry=registry)
        self.commit_seconds = Histogram(
            "wattbook_commit_seconds",
            "Time to make one group of entries durable",
            buckets=(0.0005, 0.001, 0.002, 0.005, 0.01, 0.025, 0.1, 0.5, 2),
            registry=registry,
        )
        self.entries = Total("wattbook_entries", "Entries committed", registry=registry)
        self.reloads = Total("wattbook_reloads", "Reloads from the log", registry=registry)
        self.dropped = Total(
            "wattbook_subscribers_dropped", "Subscribers dropped as too slow", registry=registry
        )

    def gauge(self, name: str, meaning: str, read: Callable[[], float]) -> None:
        Gauge(f"wattbook_{name}", meaning, registry=self._registry).set_function(read)

    def collect(self) -> Iterable[Metric]:
        requests = CounterMetricFamily(
            "wattbook_http_requests", "HTTP requests answered", labels=["route", "status"]
        )
        for (route, status), count in self.requests.items():
            requests.add_metric([route, str(status)], count)
        problems = CounterMetricFamily(
            "wattbook_problems", "Requests refused, on HTTP or WebSocket", labels=["code"]
        )
        for code, count in self.problems.items():
            problems.add_metric([code], count)
        return [requests, problems]

    def exposition(self) -> bytes:
        return generate_latest(self._registry)
