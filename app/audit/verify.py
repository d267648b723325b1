"""Deciding every command of a log again, and comparing the events with those recorded."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice, zip_longest
from typing import Any

import msgspec

from app.audit.notes import Checkpoint, ProofError, to_base64
from app.audit.witness import Witness
from events.codec import MalformedError, encode
from events.entry import Entry, UnknownFormatError, decode_entry, require_known_format
from events.merkle import Frontier, leaf_hash
from events.records import Event, Record, type_name
from events.rulebook import SettlementRules
from events.statements import DraftStatements, Settlement, StatementsDrafted
from matching.engine import OutOfTurnError, execute, market_before
from matching.refusals import Refusal, explain
from matching.rolling.placing import Repeat
from matching.state import Market
from projections.settlement.inputs import MissingInputError

_PAGE = 64


class DiscrepancyError(Exception):
    def __init__(self, seq: int, how: object) -> None:
        super().__init__(f"entry {seq}: {how}")
        self.seq = seq


@dataclass
class Verified:
    market: Market
    entries: int
    drafts: int


def verify(lines: Iterable[bytes], checkpoint: Checkpoint | None = None) -> Verified:
    """Streams: memory is that of the market, however long the log.

    Entries beyond the checkpoint are decided again too, but nobody has vouched for them.
    """
    with Witness() as witness:
        return _verify(lines if checkpoint is None else _signed(lines, checkpoint), witness)


def _signed(lines: Iterable[bytes], checkpoint: Checkpoint) -> Iterator[bytes]:
    """Pass the lines on. The tree is judged after them, because the rules can name an entry."""
    rest, tree = iter(lines), Frontier()
    while page := list(islice(rest, min(_PAGE, checkpoint.size - tree.size))):
        yield from page
        tree.extend([leaf_hash(line.removesuffix(b"\n")) for line in page])
    if tree.size < checkpoint.size:
        raise DiscrepancyError(
            tree.size + 1, f"it is missing; the checkpoint covers {checkpoint.size} entries"
        )
    if tree.root() != checkpoint.root:
        raise ProofError(
            f"entries 1 to {tree.size} keep the rules, but are not those that were signed: their "
            f"root is {to_base64(tree.root())}, and the checkpoint's {to_base64(checkpoint.root)}"
        )
    yield from rest


def _verify(lines: Iterable[bytes], witness: Witness) -> Verified:
    market: Market | None = None
    drafts = 0
    # The settlement rules last replaced, and when: a draft can be under way at midnight.
    replaced: tuple[SettlementRules, int] | None = None
    for seq, line in enumerate(lines, 1):
        try:
            if market is None:
                require_known_format(line)
            recorded = decode_entry(line)
            market = market or market_before(recorded)
            if not witness.confirms(market, recorded, line):
                raise DiscrepancyError(seq, "what it recalls is not what the log holds")
            rulebook = market.rulebook
            _decide_again(market, seq, recorded)
            if market.rulebook is not rulebook:
                replaced = rulebook.settlement, recorded.at
            if type(recorded.command) is DraftStatements:
                drafts += _settle_again(market, witness, recorded, replaced)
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
    return Verified(market, market.seq, drafts)


def _decide_again(market: Market, seq: int, recorded: Entry) -> None:
    if recorded.seq != seq:
        raise DiscrepancyError(seq, f"entry {recorded.seq} stands in its place")
    decided = execute(market, recorded.actor, recorded.command, recorded.at)
    if decided.events == recorded.events:
        return
    for number, (logged, right) in enumerate(zip_longest(recorded.events, decided.events), 1):
        if logged != right:
            raise DiscrepancyError(seq, f"event {number} {_difference(logged, right)}")


def _settle_again(
    market: Market, witness: Witness, entry: Entry, replaced: tuple[SettlementRules, int] | None
) -> bool:
    """False for a draft that was refused, or that another month's issue had already outdated."""
    event = entry.events[0]
    if not isinstance(event, StatementsDrafted):
        return False
    logged = event.settlement
    if logged.as_of < market.accounts.last_issue_seq:
        return False
    if logged.as_of >= entry.seq or logged.now > entry.at:
        raise DiscrepancyError(entry.seq, "its statements claim to be worked out after it")
    was_in_force = replaced and logged.rules == replaced[0] and logged.now <= replaced[1]
    if logged.rules != market.rulebook.settlement and not was_in_force:
        raise DiscrepancyError(entry.seq, "its statements do not follow the rulebook in force")
    try:
        right = witness.settles(logged, logged.as_of)
        if right == logged:
            return True
    except (MissingInputError, Refusal) as error:
        cause = explain(error.event) if isinstance(error, Refusal) else error.message
        raise DiscrepancyError(entry.seq, f"its month cannot be settled: {cause}") from None
    path, found, wanted = _first_difference("", _by_unit(logged), _by_unit(right))
    how = f"its draft of {logged.month} has {path} = {found}, but the log's inputs give {wanted}"
    raise DiscrepancyError(entry.seq, how)


def _by_unit(settlement: Settlement) -> Any:
    whole = _as_json(settlement)
    units = {each["unit"]: each for each in whole["statements"]}
    return units | {"(all units)": whole}


def _difference(logged: Event | None, right: Event | None) -> str:
    if logged is None or right is None or type(logged) is not type(right):
        return f"is {_name(logged)} in the log, but the rules give {_name(right)}"
    path, found, wanted = _first_difference("", _as_json(logged), _as_json(right))
    return f"({type_name(logged)}) has {path} = {found} in the log, but the rules give {wanted}"


def _name(event: Event | None) -> str:
    return "nothing" if event is None else f"`{type_name(event)}`"


def _as_json(record: Record) -> Any:
    return msgspec.json.decode(encode(record))


def _first_difference(path: str, logged: Any, right: Any) -> tuple[str, Any, Any]:
    if isinstance(logged, list) and isinstance(right, list):
        logged, right = dict(enumerate(logged)), dict(enumerate(right))
    if isinstance(logged, dict) and isinstance(right, dict):
        for key in logged | right:
            if logged.get(key) != right.get(key):
                return _first_difference(f"{path}.{key}", logged.get(key), right.get(key))
    return path.lstrip("."), logged, right
