"""Limits as last worked out. Dropping any of it is always safe."""

from dataclasses import dataclass, field

from events.names import Side
from events.rulebook import Rulebook
from matching.ceilings.gauges import Limit

# (the delivery month, the side, whether the trade is annual)
Key = tuple[str, Side, bool]


@dataclass(slots=True)
class Pool:
    """The sum of a provider's customers' ceilings, kept up one customer at a time."""

    by_day: list[int]
    stale: set[str]
    month_total: int = 0
    # How many customers have a monthly ceiling of their own.
    capped: int = 0
    shares: dict[str, tuple[list[int], int, bool]] = field(default_factory=dict)


@dataclass(slots=True)
class Ceilings:
    # What they were worked out under.
    rulebook: Rulebook | None = None
    limits: dict[str, dict[Key, list[Limit]]] = field(default_factory=dict)
    pools: dict[str, dict[Key, Pool]] = field(default_factory=dict)
    # For each month, the kW of all station-service loads that have a history, and of their plants.
    station_loads: dict[str, tuple[int, int]] = field(default_factory=dict)

    def forget(self, unit: str, providers: set[str]) -> None:
        self.limits.pop(unit, None)
        for provider in providers:
            self.limits.pop(provider, None)
            for pool in self.pools.get(provider, {}).values():
                pool.stale.add(unit)

    def forget_all(self) -> None:
        self.limits, self.pools, self.station_loads = {}, {}, {}
