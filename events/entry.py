"""An entry of the log: one command, who sent it, when, and the events that it caused."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from msgspec import Struct

from events.access import AccessCommand, AccessEvent
from events.bids import BidCommand, BidEvent
from events.codec import MalformedError, decode, decoder
from events.contracts import ContractCommand, ContractEvent
from events.credit import CreditCommand, CreditEvent
from events.deals import DealCommand, DealEvent
from events.inputs import InputCommand, InputEvent
from events.instants import Instant
from events.limits import LimitCommand, LimitEvent
from events.market import MarketCommand, MarketEvent
from events.members import MemberCommand, MemberEvent
from events.oversight import OversightCommand, OversightEvent
from events.records import FORMAT, Actor, Command, Event, Refused
from events.registration import RegistrationCommand, RegistrationEvent
from events.retail import RetailCommand, RetailEvent
from events.rolling import RollingCommand, RollingEvent
from events.series import SeriesCommand, SeriesEvent
from events.statements import StatementCommand, StatementEvent

# The decoder needs the closed list of types. Code that handles entries needs only the bases.
if TYPE_CHECKING:
    AnyCommand = Command
    AnyEvent = Event
else:
    AnyCommand = (
        MarketCommand
        | MemberCommand
        | RegistrationCommand
        | RetailCommand
        | LimitCommand
        | CreditCommand
        | AccessCommand
        | OversightCommand
        | RollingCommand
        | SeriesCommand
        | BidCommand
        | DealCommand
        | ContractCommand
        | InputCommand
        | StatementCommand
    )
    AnyEvent = (
        MarketEvent
        | MemberEvent
        | RegistrationEvent
        | RetailEvent
        | LimitEvent
        | CreditEvent
        | AccessEvent
        | OversightEvent
        | RollingEvent
        | SeriesEvent
        | BidEvent
        | DealEvent
        | ContractEvent
        | InputEvent
        | StatementEvent
        | Refused
    )


class Entry(Struct, forbid_unknown_fields=True, omit_defaults=True, gc=False):
    """One command, who sent it, when, and the events that it caused.

    `salt` is random. Without it, a sender could guess the other side's order from the entry's hash.
    """

    seq: int
    at: Instant
    actor: Actor
    command: AnyCommand
    events: list[AnyEvent]
    salt: str | None = None


decode_entry: Callable[[bytes], Entry] = decoder(Entry, stored=True)


class UnknownFormatError(MalformedError):
    pass


class _Versioned(Struct):
    format: int


class _FirstEntry(Struct):
    command: _Versioned


def require_known_format(first_entry: bytes) -> None:
    """Read the version alone, so that a newer log is named as such and not as a damaged one."""
    found = decode(first_entry, _FirstEntry).command.format
    if found != FORMAT:
        raise UnknownFormatError(f"the log has format {found}; this release reads format {FORMAT}")
