"""The one reader of tables. Columns are found by name, under any title rows."""

import csv
import io
import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import TypeVar

from app.files.text import FileError, decode_text
from events.values import Fixed, Value, quoted

V = TypeVar("V", bound=Value)
T = TypeVar("T")

_DELIMITERS = ",\t;|"
_TITLE_ROWS = 20
_GROUPED = re.compile(r"[+-]?[1-9][0-9]{0,2}(,[0-9]{3})+(\.[0-9]*)?")


def plain(text: str) -> str:
    """A header or keyword, less its case, spacing and full-width forms."""
    return re.sub(r"[\s_\ufeff-]", "", unicodedata.normalize("NFKC", text)).lower()


@dataclass(frozen=True)
class Column:
    name: str
    aliases: tuple[str, ...] = ()
    required: bool = True

    def is_headed(self, cell: str) -> bool:
        return plain(cell) in map(plain, (self.name, *self.aliases))


@dataclass(slots=True)
class Row:
    file: str
    number: int
    cells: dict[str, str]
    # Where semicolons part the cells, a comma in a number may be a decimal point.
    commas_group_digits: bool

    def error(self, cause: object) -> FileError:
        return FileError(self.file, cause, self.number)

    def has(self, column: str) -> bool:
        return bool(self.cells.get(column))

    def text(self, column: str) -> str:
        if not self.has(column):
            raise self.error(f"`{column}` is empty")
        return self.cells[column]

    def value(self, column: str, kind: type[V]) -> V:
        text = unicodedata.normalize("NFKC", self.text(column)).replace("−", "-")
        if issubclass(kind, Fixed) and self.commas_group_digits and _GROUPED.fullmatch(text):
            text = text.replace(",", "")
        try:
            return kind.parse(text if issubclass(kind, Fixed) else text.upper())
        except ValueError as error:
            raise self.error(f"`{column}`: {error}") from None

    def choice(self, column: str, options: Mapping[str, T]) -> T:
        """`options` is keyed by `plain` spellings."""
        text = self.text(column)
        if plain(text) not in options:
            known = ", ".join(map(str, dict.fromkeys(options.values())))
            raise self.error(f"`{column}`: {quoted(text)} is not one of {known}")
        return options[plain(text)]


def read_table(name: str, data: bytes, columns: Sequence[Column]) -> Iterator[Row]:
    text = decode_text(name, data).rstrip("\x1a")
    delimiter, header_line, header = _find_header(name, text, columns)
    places = _places(name, header_line, header, columns)
    for number, cells in _lines(name, text, delimiter):
        if number <= header_line or not any(cells):
            continue
        if any(cells[len(header) :]):
            cause = f"{len(cells)} cells under {len(header)} headers; is a {delimiter!r} unquoted?"
            raise FileError(name, cause, number)
        found = {column: cells[place] for column, place in places.items() if place < len(cells)}
        yield Row(name, number, found, commas_group_digits=delimiter != ";")


def _lines(name: str, text: str, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    reader = csv.reader(io.StringIO(text, newline=None), delimiter=delimiter, skipinitialspace=True)
    try:
        for cells in reader:
            yield reader.line_num, [cell.strip() for cell in cells]
    except csv.Error as error:
        raise FileError(name, error, reader.line_num) from None


def _find_header(name: str, text: str, columns: Sequence[Column]) -> tuple[str, int, list[str]]:
    required = [column for column in columns if column.required]
    fewest_missing, nearest = required, 1
    for delimiter in _DELIMITERS:
        for number, cells in islice(_lines(name, text[: 1 << 16], delimiter), _TITLE_ROWS):
            missing = [column for column in required if not any(map(column.is_headed, cells))]
            if not missing:
                return delimiter, number, cells
            if len(missing) < len(fewest_missing):
                fewest_missing, nearest = missing, number
    lacking = ", ".join(f"`{column.name}`" for column in fewest_missing)
    raise FileError(name, f"the header has no column {lacking}", nearest)


def _places(name: str, line: int, header: list[str], columns: Sequence[Column]) -> dict[str, int]:
    places = {}
    for column in columns:
        found = [place for place, cell in enumerate(header) if column.is_headed(cell)]
        if len(found) > 1:
            raise FileError(name, f"two columns are headed `{column.name}`; remove one", line)
        if found:
            places[column.name] = found[0]
    return places
