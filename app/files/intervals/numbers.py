"""From a value's cell to whole thousandths, exactly and rounded once."""

import re
from collections.abc import Callable

from app.files.cells import bare_number
from app.files.grid_units import Unit, unit_of, unknown_unit
from app.files.intervals.terms import Measure
from events.values import divide, quoted

Parser = Callable[[str], int | None]

_NUMBER = re.compile(r"([+-]?)(?=\.?[0-9])([0-9]{0,30})\.?([0-9]{0,30})(?:[eE]([+-]?[0-9]{1,2}))?")
_MISSING = frozenset(
    ("", "-", "--", "---", "\u2014", "\u2014\u2014", "\u2013", "/", "\\n", "无", "空", "缺失")
) | {"na", "n/a", "#n/a", "nan", "null", "none"}
_BOUND = 10**15
_DEFAULTS = {"energy": "MWh", "register": "MWh", "price": "yuan/MWh", "power": "MW"}
_FITTING = {
    "energy": ("energy", "power"),
    "register": ("energy",),
    "price": ("price",),
    "power": ("power",),
}


def is_missing(cell: str) -> bool:
    return bare_number(cell, commas_group_digits=True).lower() in _MISSING


def is_number(cell: str) -> bool:
    return (
        _NUMBER.fullmatch(bare_number(cell, commas_group_digits=True).replace(",", "")) is not None
    )


def suits(unit: Unit, measure: Measure | None) -> bool:
    return measure is None or unit.dimension in _FITTING[measure]


def unit_for(spelling: str | None, measure: Measure | None) -> Unit | None:
    if spelling is None:
        return unit_of(_DEFAULTS[measure]) if measure else None
    if (unit := unit_of(spelling)) is None:
        raise ValueError(f"{unknown_unit(spelling)}, or give one with --unit")
    if not suits(unit, measure):
        raise ValueError(f"{spelling} is a unit of {unit.dimension}, but {measure} is wanted")
    return unit


def parser_for(unit: Unit | None, measure: Measure | None, *, commas_group_digits: bool) -> Parser:
    places = 3 + (unit.shift if unit else 0)
    # Power that lasts a quarter of an hour.
    divisor = 4 if measure and unit and unit.dimension == "power" else 1
    factors: list[int] = [10 ** (places - n) for n in range(places + 1)] if divisor == 1 else []
    most_decimals, most_digits = len(factors), 15 - max(places, 0)

    def parse(cell: str) -> int | None:
        whole, _, part = cell.partition(".")
        digits = whole + part
        if len(part) < most_decimals and len(whole) <= most_digits and digits.isdecimal():
            return int(digits) * factors[len(part)]
        text = bare_number(cell, commas_group_digits=commas_group_digits)
        if text.lower() in _MISSING:
            return None
        if not (match := _NUMBER.fullmatch(text)):
            raise ValueError(f"{quoted(cell)} is not a decimal number")
        count = int(match[1] + match[2] + match[3])
        shift = places - len(match[3]) + int(match[4] or 0)
        value = divide(count * 10 ** max(shift, 0), divisor * 10 ** max(-shift, 0))
        if abs(value) >= _BOUND:
            raise ValueError(f"{quoted(cell)} is out of range")
        return value

    return parse
