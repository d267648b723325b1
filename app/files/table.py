"""The one reader of tables. Columns are found by name, under any title rows."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from typing import TypeVar, cast

from app.files.cells import (
    bare_number,
    day_and_time,
    first_filled,
    is_footer,
    narrow,
    plain,
    unguarded,
)
from app.files.grid import TITLE_ROWS, Grid, read_grids
from app.files.measures import Dimension, split_header, unit_of, units_in_titles, unknown_unit
from app.files.text import FileError
from events.instants import Instant
from events.products import Delivery, Month, Product
from events.values import Fen, Fixed, Kv, Kw, Kwh, NetKwh, Price, Value, quoted

V = TypeVar("V", bound=Value)
T = TypeVar("T")

_MOST_REMEMBERED = 100_000
_DIMENSIONS: dict[type, Dimension] = {Kwh: "energy", NetKwh: "energy", Price: "price", Kw: "power"}
_MONEY = {"元": 0, "yuan": 0, "cny": 0, "rmb": 0, "万元": 4, "亿元": 8}
_VOLTAGE = {"kv": 0, "千伏": 0, "v": -3, "伏": -3}
_DECIMAL = re.compile(r"[+-]?(?:[0-9]{1,24}\.?[0-9]{0,24}|\.[0-9]{1,24})(?:[eE][+-]?[0-9]{1,2})?")
_NOISE = re.compile(r"[+-]?[0-9]{1,15}\.(?=[0-9]{9})[0-9]{0,7}?(0{6}|9{6})[0-9]{1,12}")
_MONTH = re.compile(r"([0-9]{4})(?:[-/.年]([0-9]{1,2})月?|([0-9]{2}))")


@dataclass(frozen=True)
class Column:
    name: str
    aliases: tuple[str, ...] = ()
    required: bool = True

    def is_headed(self, cell: str) -> bool:
        names = set(map(plain, (self.name, *self.aliases)))
        return plain(cell) in names or plain(split_header(cell)[0]) in names


@dataclass(frozen=True)
class _Header:
    row: int
    cells: list[str]
    places: dict[str, int]
    units: dict[str, str]
    title_units: list[str]
    commas_group_digits: bool
    values: dict[tuple[str, type, str], Value] = field(default_factory=dict)


@dataclass(slots=True)
class Row:
    file: str
    number: int
    cells: dict[str, str]
    header: _Header

    def error(self, cause: object) -> FileError:
        return FileError(self.file, cause, self.number)

    def has(self, column: str) -> bool:
        return bool(self.cells.get(column))

    def text(self, column: str) -> str:
        if not self.has(column):
            raise self.error(f"`{column}` is empty")
        return self.cells[column]

    def value(self, column: str, kind: type[V]) -> V:
        """Energy in MWh and prices in yuan/MWh, whatever unit the header names."""
        # A column repeats its prices and products, and reading one afresh is most of a row's cost.
        key = (column, kind, self.text(column))
        known = self.header.values
        if key not in known:
            if len(known) > _MOST_REMEMBERED:
                known.clear()
            known[key] = self._read(column, kind, key[2])
        return cast(V, known[key])

    def optional(self, column: str, kind: type[V]) -> V | None:
        return self.value(column, kind) if self.has(column) else None

    def optional_text(self, column: str) -> str | None:
        return self.cells.get(column) or None

    def _read(self, column: str, kind: type[V], text: str) -> V:
        try:
            if issubclass(kind, Fixed):
                text = bare_number(text, commas_group_digits=self.header.commas_group_digits)
                return kind.parse(_shifted(text, self._shift(column, kind)))
            return kind.parse(_respelled(narrow(text).upper(), kind))
        except ValueError as error:
            raise self.error(f"`{column}`: {error}") from None

    def day(self, column: str) -> date:
        try:
            day, since_midnight = day_and_time(self.text(column))
        except ValueError as error:
            raise self.error(f"`{column}`: {error}") from None
        if since_midnight:
            raise self.error(f"`{column}`: {quoted(self.text(column))} has a time; give the day")
        return day

    def choice(self, column: str, options: Mapping[str, T]) -> T:
        """`options` is keyed by `plain` spellings."""
        text = self.text(column)
        if plain(text) not in options:
            known = ", ".join(map(str, dict.fromkeys(options.values())))
            raise self.error(f"`{column}`: {quoted(text)} is not one of {known}")
        return options[plain(text)]

    def optional_choice(self, column: str, options: Mapping[str, T]) -> T | None:
        return self.choice(column, options) if self.has(column) else None

    def _shift(self, column: str, kind: type) -> int:
        spelling, dimension = self.header.units.get(column), _DIMENSIONS.get(kind)
        if spelling is None:
            for each in self.header.title_units if dimension else ():
                if (unit := unit_of(each)) is None:
                    raise ValueError(unknown_unit(each))
                if unit.dimension == dimension:
                    return unit.shift
            return 0
        if kind is Fen and plain(spelling) in _MONEY:
            return _MONEY[plain(spelling)]
        if kind is Kv and plain(spelling) in _VOLTAGE:
            return _VOLTAGE[plain(spelling)]
        if spelling == "%" and dimension is None and kind is not Fen:
            return -2
        if (unit := unit_of(spelling)) is None:
            cause = unknown_unit(spelling)
        elif unit.dimension != dimension:
            cause = f"{spelling} is a unit of {unit.dimension}, which this column does not hold"
        else:
            return unit.shift
        raise FileError(self.file, f"`{column}`: {cause}", self.header.row)


def _shifted(text: str, shift: int) -> str:
    if _NOISE.fullmatch(text):
        # A formula's result, such as 0.0999999999999943. Real extra decimals are still refused.
        text = str(round(Decimal(text), 8))
    if not shift or not _DECIMAL.fullmatch(text):
        return text
    sign, figures, exponent = Decimal(text).as_tuple()
    return f"{Decimal((sign, figures, int(exponent) + shift)):f}"


def _respelled(text: str, kind: type) -> str:
    """Undoes what a spreadsheet does to anything that resembles a date."""
    if kind is Product or not issubclass(kind, Instant | Delivery):
        return text
    if kind is not Instant and (month := _MONTH.fullmatch(text)):
        return f"{month[1]}-{int(month[2] or month[3]):02d}"
    try:
        day, since_midnight = day_and_time(text)
    except ValueError:
        return text
    if kind is Instant:
        return (datetime.combine(day, time()) + since_midnight).isoformat()
    if since_midnight != timedelta():
        return text
    if day.day == 1 and kind is Month:
        return day.isoformat()[:7]
    if day.day == 1 and not re.fullmatch("[0-9]{4}-[0-9]{2}-01", text):
        raise ValueError(f"a date cell may mean {day} or {day:%Y-%m}; enter one of them as text")
    return day.isoformat()


def read_table(name: str, data: bytes, columns: Sequence[Column]) -> Iterator[Row]:
    """The rows of every sheet that has these columns."""
    grids = read_grids(name, data)
    headers = [_find_header(grid, columns) for grid in grids]
    if not any(isinstance(header, _Header) for header in headers):
        lacks = [header for header in headers if isinstance(header, _Lack)]
        raise min(lacks, key=lambda lack: lack.count).error
    required = sum(column.required for column in columns)
    for header in headers:
        # A sheet with most of the columns is a mistyped table, not a page of notes.
        if isinstance(header, _Lack) and 2 * header.count < required:
            raise header.error
    for grid, header in zip(grids, headers, strict=True):
        if isinstance(header, _Header):
            yield from _rows(grid, header)


def _rows(grid: Grid, header: _Header) -> Iterator[Row]:
    name, width = grid.name, len(header.cells)
    for number, cells in grid.rows(after=header.row):
        first = first_filled(cells)
        if not first or is_footer(first):
            continue
        if narrow(cells[0]) == header.cells[0] and list(map(narrow, cells)) == header.cells:
            continue
        grid.check_width(number, cells, width)
        found = {
            column: unguarded(cells[place].rstrip("\x1a"))
            for column, place in header.places.items()
            if place < len(cells)
        }
        yield Row(name, number, found, header)


@dataclass(frozen=True)
class _Lack:
    count: int
    error: FileError


def _find_header(grid: Grid, columns: Sequence[Column]) -> _Header | _Lack:
    required = [column for column in columns if column.required]
    fewest_missing, nearest = required, 1
    top = grid.top(TITLE_ROWS)
    for index, (number, cells) in enumerate(top):
        filled = [cell for cell in cells if cell]
        missing = [column for column in required if not any(map(column.is_headed, filled))]
        if not missing:
            places = _places(grid, number, cells, columns)
            units = {name: split_header(cells[place])[1] for name, place in places.items()}
            return _Header(
                number,
                cells,
                places,
                {name: unit for name, unit in units.items() if unit},
                units_in_titles(title for _, title in top[:index]),
                grid.commas_group_digits,
            )
        if len(missing) < len(fewest_missing):
            fewest_missing, nearest = missing, number
    lacking = ", ".join(f"`{column.name}`" for column in fewest_missing)
    return _Lack(len(fewest_missing), grid.error(f"the header has no column {lacking}", nearest))


def _places(grid: Grid, row: int, header: list[str], columns: Sequence[Column]) -> dict[str, int]:
    places = {}
    for column in columns:
        found = [place for place, cell in enumerate(header) if column.is_headed(cell)]
        if len(found) > 1:
            raise grid.error(f"two columns are headed `{column.name}`; remove one", row)
        if found:
            places[column.name] = found[0]
    return places
