"""Python values to JSON and back. No float passes either way."""

import json
from collections.abc import Callable, Iterable, Mapping
from dataclasses import MISSING, dataclass, field, fields
from datetime import date, datetime
from decimal import Decimal
from functools import cache, partial
from numbers import Integral, Real
from types import UnionType
from typing import Any, TypeVar, cast, get_args, get_origin, get_type_hints
from urllib.parse import quote

from wattbook_client._errors import BadReply

Number = Decimal | int | str
Day = date | str


@dataclass(frozen=True, kw_only=True)
class Model:
    """`raw` is the JSON as it came, with any fields that are newer than this client."""

    raw: Mapping[str, Any] = field(default_factory=dict, repr=False, compare=False)


M = TypeVar("M", bound=Model)


def plain(value: object) -> Any:
    """The value as JSON holds it."""
    if value is None or isinstance(value, (str, bool)):
        return value
    if isinstance(value, Integral):
        return int(value)
    if isinstance(value, Decimal):
        # Arithmetic leaves trailing zeros, which must not count as too many decimals.
        digits = f"{value:f}"
        return digits.rstrip("0").rstrip(".") if "." in digits else digits
    if isinstance(value, Real):
        raise TypeError(f"{value!r} is a float, which is not exact. Give a Decimal, int or str")
    if isinstance(value, datetime):
        return value.isoformat(timespec="milliseconds")
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, Mapping):
        return {name: plain(item) for name, item in value.items()}
    if isinstance(value, Iterable) and not isinstance(value, (bytes, bytearray)):
        return [plain(item) for item in value]
    raise TypeError(f"A {type(value).__name__} cannot be sent as JSON")


def given(**values: object) -> dict[str, Any]:
    return {name: plain(value) for name, value in values.items() if value is not None}


def segment(name: str) -> str:
    """An id as one part of a path. An empty one could turn "cancel this" into "cancel all"."""
    if not isinstance(name, str) or not name.strip(".") or "/" in name:
        raise ValueError(f"{name!r} is not an id")
    return quote(name, safe="")


def dumps(value: object) -> str:
    return json.dumps(value, separators=(",", ":"))


def loads(text: str | bytes) -> Any:
    try:
        return json.loads(text, parse_float=Decimal)
    except ValueError as error:
        raise BadReply(f"The reply is not JSON: {text[:80]!r}") from error


def read(model: type[M], data: Any) -> M:
    try:
        values = {
            name: convert(data[name])
            for name, convert, required in _plan(cast(type, model))
            if required or name in data
        }
    except (ArithmeticError, LookupError, TypeError, ValueError) as error:
        raise BadReply(f"The reply is no {model.__name__}: {error!r}") from error
    return model(raw=data, **values)


@cache
def _plan(model: type) -> list[tuple[str, Callable[[Any], Any], bool]]:
    hints = get_type_hints(model)
    return [
        (each.name, _converter(hints[each.name]), each.default is MISSING)
        for each in fields(model)
        if each.name != "raw"
    ]


def _converter(kind: Any) -> Callable[[Any], Any]:
    origin = get_origin(kind)
    if origin is UnionType:
        present = _converter(get_args(kind)[0])
        return lambda value: None if value is None else present(value)
    if origin is tuple:
        # Every tuple in a model holds one type.
        item = _converter(get_args(kind)[0])
        return lambda values: tuple(map(item, values))
    if kind is Decimal:
        return Decimal
    if kind in (date, datetime):
        return lambda value: kind.fromisoformat(value)
    if origin is None and issubclass(kind, Model):
        return partial(read, kind)
    return lambda value: value
