"""Replies as pandas frames. pandas is imported only when one is asked for."""

from collections.abc import Iterable, Mapping
from dataclasses import fields
from typing import TYPE_CHECKING, Any

from wattbook_client._wire import Model

if TYPE_CHECKING:
    import pandas


def to_frame(items: Iterable[Model | Mapping[str, Any]]) -> "pandas.DataFrame":
    """A row for each item and a column for each field. Decimals stay decimals."""
    try:
        import pandas
    except ImportError as error:
        raise ImportError("Frames need pandas: install wattbook-client[pandas]") from error
    return pandas.DataFrame([_row(item) for item in items])


def _row(item: Model | Mapping[str, Any]) -> dict[str, Any]:
    if isinstance(item, Model):
        return {each.name: getattr(item, each.name) for each in fields(item) if each.name != "raw"}
    return dict(item)
