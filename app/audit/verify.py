"""Deciding every command of a log again, and comparing the events with those recorded."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import zip_longest
from typing import Any

import msgspec

from app.audit.witness import Witness
from events.codec import MalformedError, encode
from events.entry import Entry, UnknownFormatError, decode_entry, require_known_format
from events.records import Event, type_name
from matching.engine import OutOfTurnError, execute, market_before
from matching.rolling.placing import Repeat
from matching.state import Market


class DiscrepancyError(Exception):
    def __init__(self, seq: int, how: object) -> None:
        super().__init__(f"entry {seq}: {how}")
        self.seq = seq


@dataclass
class Verified:
    market: Market
    entries: int


def verify(lines: Iterable[bytes]) -> Verified:
    """Streams: memory is that of the market, however long the log."""
    with Witness() as witness:
        return _verify(lines, witness)


def _verify(lines: Iterable[bytes], witness: Witness) -> Verified:
    market: Market | None = None
    for seq, line in enumerate(lines, 1):
        try:
            if market is None:
                require_known_format(line)
            recorded = decode_entry(line)
            market = market or market_before(recorded)
            if not witness.confirms(market, recorded, line):
                raise DiscrepancyError(seq, "what it recalls is not what the log holds")
            _decide_again(market, seq, recorded)
        except UnknownFormatError:
            raise
        except MalformedError as error:
            raise DiscrepancyError(seq, f"it cannot be read: {error}") from None
        except OutOfTurnError as error:
            raise DiscrepancyError(seq, error) from None
        except Repeat:
            raise DiscrepancyError(seq, "it repeats an order that was accepted before") from None
    if market is None:
        raise DiscrepancyError(1, "it is missing; the file is empty")
    return Verified(market, market.seq)


def _decide_again(market: Market, seq: int, recorded: Entry) -> None:
    if recorded.seq != seq:
        raise DiscrepancyError(seq, f"entry {recorded.seq} stands in its place")
    decided = execute(market, recorded.actor, recorded.command, recorded.at)
    if decided.events == recorded.events:
        return
    for number, (logged, right) in enumerate(zip_longest(recorded.events, decided.events), 1):
        if logged != right:
            raise DiscrepancyError(seq, f"event {number} {_difference(logged, right)}")


def _difference(logged: Event | None, right: Event | None) -> str:
    if logged is None or right is None or type(logged) is not type(right):
        return f"is {_name(logged)} in the log, but the rules give {_name(right)}"
    path, found, wanted = _first_difference("", _as_json(logged), _as_json(right))
    return f"({type_name(logged)}) has {path} = {found} in the log, but the rules give {wanted}"


def _name(event: Event | None) -> str:
    return "nothing" if event is None else f"`{type_name(event)}`"


def _as_json(event: Event) -> Any:
    return msgspec.json.decode(encode(event))


def _first_difference(path: str, logged: Any, right: Any) -> tuple[str, Any, Any]:
    if isinstance(logged, list) and isinstance(right, list):
        logged, right = dict(enumerate(logged)), dict(enumerate(right))
    if isinstance(logged, dict) and isinstance(right, dict):
        for key in logged | right:
            if logged.get(key) != right.get(key):
                return _first_difference(f"{path}.{key}", logged.get(key), right.get(key))
    return path.lstrip("."), logged, right
