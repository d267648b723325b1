"""What the clock does to the registry."""

from collections.abc import Iterator

from matching.state import Market
from matching.turn import Turn


def deadlines(market: Market) -> Iterator[int]:
    yield from ()


def advance(turn: Turn) -> None:
    """Called on every tick."""


def begin_day(turn: Turn) -> None:
    """Called once the day has turned."""
