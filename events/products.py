"""A product: one hourly period on each day of a delivery span."""

import re
from datetime import date
from functools import lru_cache
from typing import Any, Self

from events.instants import YEARS, month_end
from events.values import Value, quoted

PERIODS = range(1, 25)
POINTS_IN_PERIOD = 4

_DATE = "[0-9]{4}-[0-9]{2}-[0-9]{2}"
_CODE = rf"([0-9]{{4}}-[0-9]{{2}}|{_DATE}|{_DATE}_{_DATE})\.H(0[1-9]|1[0-9]|2[0-4])"


class Product(Value, str):
    """`2026-12-23.H10`, `2027-01.H10` or `2027-01-11_2027-01-20.H10`.

    A span has one spelling, the shortest, so equal products are equal strings.
    """

    first_day: date
    last_day: date
    period: int
    days: int

    @classmethod
    @lru_cache(maxsize=1 << 15)
    def of(cls, first_day: date, last_day: date, period: int) -> Self:
        if first_day == last_day:
            span = first_day.isoformat()
        elif first_day.day == 1 and last_day == month_end(first_day):
            span = f"{first_day:%Y-%m}"
        else:
            span = f"{first_day}_{last_day}"
        product = cls(f"{span}.H{period:02d}")
        product.first_day, product.last_day, product.period = first_day, last_day, period
        product.days = (last_day - first_day).days + 1
        return product

    @classmethod
    def on(cls, day: date, period: int) -> "Product":
        return Product.of(day, day, period)

    @classmethod
    def parse(cls, text: str) -> Self:
        match = re.fullmatch(_CODE, text)
        if match is None:
            raise ValueError(f"{quoted(text)} is not a product, such as 2026-12-23.H10")
        span, period = match.groups()
        try:
            if len(span) == len("2027-01"):
                first = date.fromisoformat(f"{span}-01")
                last = month_end(first)
            else:
                first, last = date.fromisoformat(span[:10]), date.fromisoformat(span[-10:])
        except (ValueError, OverflowError):
            raise ValueError(f"{quoted(text)} names a day that does not exist") from None
        if last < first:
            raise ValueError(f"{quoted(text)} ends before it starts")
        if first.year not in YEARS or last.year not in YEARS:
            raise ValueError(f"{quoted(text)} is outside the years {YEARS[0]} to {YEARS[-1]}")
        product: Self = cls.of(first, last, int(period))
        return product

    @classmethod
    def schema(cls, *, incoming: bool) -> dict[str, Any]:
        return {
            "type": "string",
            "pattern": f"^{_CODE}$",
            "description": "A delivery span and a period. H10 is 09:00-10:00",
            "examples": ["2026-12-23.H10"],
        }
