"""Bringing China's holiday schedule into the log, the only place where the engine looks for it."""

from datetime import date
from functools import cache

import holidays

from events.instants import days_between
from events.market import PublishCalendar
from matching.calendar import Calendar
from matching.operations import departures


@cache
def schedule(year: int) -> PublishCalendar:
    # A make-up day can fall in the year before or after the holiday that it pays for.
    china = holidays.country_holidays("CN", years=range(year - 1, year + 2))
    days = days_between(date(year, 1, 1), date(year, 12, 31))
    return PublishCalendar(
        year,
        days_off=[day for day in days if day.weekday() < 5 and not china.is_working_day(day)],
        make_up_days=[day for day in days if day.weekday() >= 5 and china.is_working_day(day)],
    )


def unpublished(calendar: Calendar, year: int) -> list[PublishCalendar]:
    """This year's and next year's schedules, where the log lacks them or has an older version."""
    return [
        known
        for known in (schedule(year), schedule(year + 1))
        if calendar.published.get(known.year) != departures(known.days_off, known.make_up_days)
    ]
