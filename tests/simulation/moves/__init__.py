"""What clients do. A move reads the market, as a user reads the screen, and sends what fits.

A new command needs a move here, or the test of coverage fails.
"""

from tests.simulation.moves import (  # noqa: F401
    accounts,
    deals,
    operations,
    orders,
    oversight,
    registration,
    retail,
    series,
    settlement,
)
from tests.simulation.moves.client import Client, weigh_moves
from tests.simulation.moves.registration import found_market

__all__ = ["Client", "found_market", "weigh_moves"]
