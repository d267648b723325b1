"""What every route that takes a table has in common."""

from collections.abc import Iterator
from contextlib import contextmanager

from msgspec.structs import replace

from events.names import Name
from events.records import Record
from matching.refusals import Refusal


class FileQuery(Record, kw_only=True):
    """With `preview`, the file is read and nothing is stored."""

    name: Name = "upload"
    preview: bool = False


@contextmanager
def naming_rows(name: str, rows: list[int]) -> Iterator[None]:
    """Turn the place of a refused item in its command into its row in the file."""
    try:
        yield
    except Refusal as refusal:
        refused = refusal.event
        if refused.index is None:
            raise
        where = {"file": name, "row": str(rows[refused.index])}
        raise type(refusal)(replace(refused, facts=refused.facts | where)) from None
