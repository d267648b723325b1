"""Finding entries by reading the log. An index would slow every order for a rare question."""

from collections.abc import Iterator
from dataclasses import dataclass

import msgspec

from app.audit.receipts import own_part
from app.audit.stored import StoredLog
from events.codec import encode
from events.entry import decode_entry
from events.store.database import Location
from projections.tables import Found

_MOST_READ = 128 << 20
_MOST_FOUND = 8 << 20

UNIT_FIELDS = frozenset({"unit", "units", "seller", "buyer", "parties", "customer", "provider"})


@dataclass(frozen=True)
class Mention:
    """A value in one of some fields, anywhere in one part of an entry or in the whole."""

    value: str
    fields: frozenset[str]
    part: str | None = None


@dataclass(frozen=True)
class Search:
    """An entry must have one mention from each list."""

    wanted: list[list[Mention]]
    after: int
    head: int
    limit: int
    since: int | None = None
    until: int | None = None
    # Set for a member, which sees only its own part of what is found.
    seen_by: list[str] | None = None


def run(location: Location, search: Search) -> Found[bytes]:
    """It reads a bounded stretch, so a page can be short or empty and still have a `next`."""
    marks = [[encode(each.value) for each in either] for either in search.wanted]
    found: list[bytes] = []
    read = kept = 0
    with StoredLog(location) as log:
        after, last = search.after, search.head
        if search.since is not None:
            after = max(after, log.last_by(search.since - 1, search.head))
        if search.until is not None:
            last = log.last_by(search.until, search.head)
        for seq, line in enumerate(log.lines(after, last), after + 1):
            read += len(line)
            may_fit = all(any(map(line.__contains__, either)) for either in marks)
            if may_fit and _fits(line, search.wanted):
                units = search.seen_by
                found.append(line if units is None else own_part(decode_entry(line), units) or line)
                kept += len(line)
            if len(found) == search.limit or read >= _MOST_READ or kept >= _MOST_FOUND:
                return Found(found, seq if seq < last else None)
    return Found(found, None)


def _fits(line: bytes, wanted: list[list[Mention]]) -> bool:
    entry = msgspec.json.decode(line)

    def has(mention: Mention) -> bool:
        pairs = _texts(entry[mention.part] if mention.part else entry, "")
        return any(text == mention.value and field in mention.fields for field, text in pairs)

    return all(any(map(has, either)) for either in wanted)


def _texts(node: object, field: str) -> Iterator[tuple[str, str]]:
    if isinstance(node, str):
        yield field, node
    elif isinstance(node, list):
        for item in node:
            yield from _texts(item, field)
    elif isinstance(node, dict):
        for name, item in node.items():
            yield from _texts(item, name)
