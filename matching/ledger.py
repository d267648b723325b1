"""One unit's energy in every period of every undelivered day."""

from array import array

from events.names import Side
from events.products import Product
from events.values import spread

_DAYS = 31
_EMPTY_MONTH = bytes(8 * 24 * _DAYS)


class Grid:
    """kWh by month, period and day. A product's days lie side by side, so a span is a slice."""

    __slots__ = ("_months",)

    def __init__(self) -> None:
        self._months: dict[str, array[int]] = {}

    def add(self, product: Product, quantity: int) -> None:
        """Spread a product's total over its days."""
        start = (product.period - 1) * _DAYS
        if product.days == 1:
            month, day, _ = product.runs[0]
            (self._months.get(month) or self._new(month))[start + day] += quantity
            return
        shares = iter(spread(quantity, product.days))
        for month, first, count in product.runs:
            cells = self._months.get(month) or self._new(month)
            for cell, share in zip(
                range(start + first, start + first + count), shares, strict=False
            ):
                cells[cell] += share

    def on_first_day(self, product: Product) -> int:
        month, day, _ = product.runs[0]
        cells = self._months.get(month)
        return cells[(product.period - 1) * _DAYS + day] if cells else 0

    def by_day(self, product: Product) -> list[int]:
        start, found = (product.period - 1) * _DAYS, []
        for month, first, count in product.runs:
            cells = self._months.get(month)
            found += cells[start + first : start + first + count].tolist() if cells else [0] * count
        return found

    def total(self, product: Product) -> int:
        return self.on_first_day(product) if product.days == 1 else sum(self.by_day(product))

    def keep_from(self, month: str) -> None:
        self._months = {
            key: cells
            for key, cells in self._months.items()
            if key >= month and cells.tobytes() != _EMPTY_MONTH
        }

    def _new(self, month: str) -> "array[int]":
        cells = self._months[month] = array("q", _EMPTY_MONTH)
        return cells


class Ledger:
    """It is derived from contracts, orders and bids, and only its future days are ever read."""

    __slots__ = ("net_sold", "open")

    def __init__(self) -> None:
        self.net_sold = Grid()
        # Open orders and undecided bids, of every series.
        self.open: dict[Side, Grid] = {"buy": Grid(), "sell": Grid()}

    def rehold(self, side: Side, product: Product, before: int, after: int) -> None:
        """Change one open quantity. A span's odd kWh depend on the whole, not the difference."""
        grid = self.open[side]
        if product.days == 1:
            grid.add(product, after - before)
        else:
            grid.add(product, -before)
            grid.add(product, after)

    def keep_from(self, month: str) -> None:
        for grid in (self.net_sold, *self.open.values()):
            grid.keep_from(month)


def most_that_fits(room_by_day: list[int]) -> int:
    """The largest total whose equal spread stays within each day's room."""
    least = min(room_by_day)
    # The odd kWh go to the earliest days, so they fit up to the first day with none to spare.
    return least * len(room_by_day) + room_by_day.index(least)
