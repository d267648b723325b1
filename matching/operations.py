"""The operator's commands about the market as a whole."""

from datetime import date

from events.instants import YEARS, Instant
from events.market import (
    CalendarPublished,
    ChangeRulebook,
    ClockMoved,
    DayOverridden,
    MarketOpened,
    MoveClock,
    OpenMarket,
    OverrideDay,
    PublishCalendar,
    RulebookAdopted,
    RulebookScheduled,
)
from matching.refusals import Cause
from matching.state import Market
from matching.turn import Turn, applies, decides

ALREADY_OPEN = Cause("wrong_state", "market_already_open", "The market was opened before")
OTHER_MARKET = Cause(
    "invalid_request", "other_market", "This log is the market {market}, not {named}", "rulebook"
)
CLOCK_OUT_OF_REACH = Cause(
    "invalid_request",
    "clock_out_of_reach",
    "The clock moves only forward, from {now} to at most {latest}",
    "now",
)
DAY_OUT_OF_REACH = Cause(
    "invalid_request", "day_out_of_reach", "Only days from {first} to {last} can be overridden"
)

# Well short of the last year that can be written, since sessions look ahead from the clock.
LATEST_CLOCK = Instant.on(date(YEARS.start + 100, 1, 1))


@decides(OpenMarket, "system")
def open_market(turn: Turn, command: OpenMarket) -> None:
    if turn.market.seq != 1:
        raise ALREADY_OPEN()
    turn.emit(MarketOpened(command.format, command.rulebook))


@applies(MarketOpened)
def market_opened(market: Market, event: MarketOpened) -> None:
    market.rulebook = event.rulebook


@decides(ChangeRulebook, "operator")
def change_rulebook(turn: Turn, command: ChangeRulebook) -> None:
    """Parameters do not change while trading is under way (Gansu Art. 83)."""
    if command.rulebook.market != turn.market.rulebook.market:
        raise OTHER_MARKET(market=turn.market.rulebook.market, named=command.rulebook.market)
    turn.emit(RulebookScheduled(command.rulebook, command.reason))


@applies(RulebookScheduled)
def rulebook_scheduled(market: Market, event: RulebookScheduled) -> None:
    market.next_rulebook = event.rulebook


@applies(RulebookAdopted)
def rulebook_adopted(market: Market, event: RulebookAdopted) -> None:
    market.rulebook, market.next_rulebook = market.next_rulebook or market.rulebook, None


@decides(PublishCalendar, "system")
def publish_calendar(turn: Turn, command: PublishCalendar) -> None:
    turn.emit(CalendarPublished(command.year, command.days_off, command.make_up_days))


@applies(CalendarPublished)
def calendar_published(market: Market, event: CalendarPublished) -> None:
    market.calendar.published[event.year] = departures(event.days_off, event.make_up_days)
    market.quiet_until = 0


def departures(days_off: list[date], make_up_days: list[date]) -> dict[date, bool]:
    return dict.fromkeys(days_off, False) | dict.fromkeys(make_up_days, True)


@decides(OverrideDay, "operator")
def override_day(turn: Turn, command: OverrideDay) -> None:
    today = turn.market.day
    last = date(today.year + 1, 12, 31)
    if not today <= command.day <= last:
        raise DAY_OUT_OF_REACH(first=today, last=last)
    turn.emit(DayOverridden(command.day, command.working))


@applies(DayOverridden)
def day_overridden(market: Market, event: DayOverridden) -> None:
    if event.working is None:
        market.calendar.overrides.pop(event.day, None)
    else:
        market.calendar.overrides[event.day] = event.working
    market.quiet_until = 0


@decides(MoveClock, "operator")
def move_clock(turn: Turn, command: MoveClock) -> None:
    if not turn.market.now <= command.now <= LATEST_CLOCK:
        raise CLOCK_OUT_OF_REACH(now=turn.market.now, latest=LATEST_CLOCK)
    turn.emit(ClockMoved(command.now))


@applies(ClockMoved)
def clock_moved(market: Market, event: ClockMoved) -> None:
    market.now = event.now
