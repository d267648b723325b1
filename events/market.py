"""Commands and events about the market as a whole: its rules, calendar, clock and halts."""

from datetime import date
from typing import Literal

from events.instants import Instant
from events.names import Reason
from events.records import Command, Event
from events.rulebook import Rulebook

Action = Literal["halt", "resume"]


class OpenMarket(Command):
    """The first command of every log."""

    format: int
    rulebook: Rulebook


class MarketOpened(Event):
    format: int
    rulebook: Rulebook


class ChangeRulebook(Command):
    """Replace the rulebook from the next day on. A day's parameters never change under way."""

    rulebook: Rulebook
    reason: Reason


class RulebookScheduled(Event):
    rulebook: Rulebook
    reason: str


class RulebookAdopted(Event):
    """The rulebook that was scheduled last is now in force."""


class PublishCalendar(Command):
    """A year's public holidays, logged so that replay needs no holiday library."""

    year: int
    days_off: list[date]
    make_up_days: list[date]


class CalendarPublished(Event):
    year: int
    days_off: list[date]
    make_up_days: list[date]


class OverrideDay(Command):
    """Declare a day working or not. Null returns it to the published calendar."""

    day: date
    working: bool | None


class DayOverridden(Event):
    day: date
    working: bool | None


class Tick(Command):
    """Do what has fallen due. No other command is decided while anything is."""


class DayStarted(Event):
    day: date
    # Client order ids of earlier days are forgotten.
    remembers_from: date


class MoveClock(Command):
    """Move a rehearsal clock forward."""

    now: Instant


class ClockMoved(Event):
    now: Instant


class Intervene(Command):
    """Halt or resume the market. The reason is published."""

    action: Action
    reason: Reason


class Intervened(Event):
    action: Action
    reason: str


MarketCommand = (
    OpenMarket | ChangeRulebook | PublishCalendar | OverrideDay | Tick | MoveClock | Intervene
)
MarketEvent = (
    MarketOpened
    | RulebookScheduled
    | RulebookAdopted
    | CalendarPublished
    | DayOverridden
    | DayStarted
    | ClockMoved
    | Intervened
)
