"""The long questions that the server puts to settlement. Each runs in a worker."""

from datetime import date

from msgspec import Struct
from sqlalchemy import Connection

from events.instants import Instant
from events.products import Month, Span
from events.rulebook import SettlementRules
from events.statements import Item, Settlement, Statement
from events.values import Fen, Kwh, NetKwh
from projections import statements
from projections.metering.fitting import fit
from projections.metering.readings import MISSING
from projections.metering.rules import Rule
from projections.settlement import loading
from projections.settlement.books import Detail
from projections.settlement.inputs import Inputs
from projections.settlement.run import DAILY_ITEMS, balance, settle, with_corrections
from projections.statements import Settled


class MeterPoint(Struct):
    """`rule` says where `energy` came from, or why there is none."""

    point: int
    energy: Kwh | None
    reverse_energy: Kwh | None
    rule: str
    article: str | None


class MeterDay(Struct):
    """`polarity_suspected` is set where more than 12 of the main meter's points are negative."""

    unit: str
    day: date
    polarity_suspected: bool
    points: list[MeterPoint]


def draft(
    connection: Connection, month: Month, rules: SettlementRules, spot: bool, as_of: int, now: int
) -> Settlement:
    inputs = loading.load(connection, month, rules, spot=spot, as_of=as_of, now=now)
    unsettled = loading.leave_out_idle(inputs)
    drafted, revisited = settle(inputs).statements, []
    issued = statements.issued(connection)
    for earlier in issued:
        head = earlier.settlement
        # Each issued month carried the corrections that were due when it was drafted.
        if loading.has_changed(connection, head.month, issued[-1].settlement.as_of, as_of):
            again = settle(_inputs_of(connection, earlier, as_of, now)).statements
            so_far = _settled_so_far(connection, issued, head.month)
            drafted = with_corrections(rules, drafted, head.month, again, so_far)
            revisited.append(head.month)
    return Settlement(
        month=month,
        as_of=as_of,
        now=Instant(now),
        spot=spot,
        rules=rules,
        statements=drafted,
        balance=balance(drafted, spot=spot),
        unsettled=unsettled,
        revisited=revisited,
    )


def clear_day(
    connection: Connection,
    unit: str,
    day: date,
    rules: SettlementRules,
    spot: bool,
    as_of: int,
    now: int,
) -> Statement:
    month = Month.holding(day)
    inputs = loading.load(connection, month, rules, spot=spot, as_of=as_of, now=now, only=unit)
    return settle(inputs, day=day, only=unit).statements[0]


def explain(
    connection: Connection, of: Settled, unit: str, item: Item, day: date | None
) -> list[Detail]:
    """From the inputs as the draft saw them, whatever has arrived since."""
    if item == "correction":
        return _explain_corrections(connection, of, unit)
    only = unit if item in DAILY_ITEMS else None
    inputs = _inputs_of(connection, of, of.settlement.as_of, of.settlement.now, only)
    details = settle(inputs, only=only, watched=(unit, item)).details
    return [each for each in details if (each.day == day if day else each.amount is not None)]


def meter_day(connection: Connection, unit: str, day: date, as_of: int, now: int) -> MeterDay:
    parties = loading.load_parties(connection, Month.holding(day), as_of)
    readings = loading.load_readings(
        connection, Span.of(day, day), as_of, loading.keys_for(parties, unit)
    )
    fitted = fit(parties[unit], parties, readings, [day], now)
    rows = zip(
        fitted.energy[0].tolist(), fitted.reverse[0].tolist(), fitted.rules[0].tolist(), strict=True
    )
    points = [
        MeterPoint(point, _kwh(energy), _kwh(reverse), Rule(rule).label, Rule(rule).article)
        for point, (energy, reverse, rule) in enumerate(rows, 1)
    ]
    return MeterDay(unit, day, bool(fitted.polarity_suspected), points)


def _kwh(value: int) -> Kwh | None:
    return None if value == MISSING else Kwh(value)


def _inputs_of(
    connection: Connection, of: Settled, as_of: int, now: int, only: str | None = None
) -> Inputs:
    head = of.settlement
    inputs = loading.load(
        connection, head.month, head.rules, spot=head.spot, as_of=as_of, now=now, only=only
    )
    if only is None:
        loading.leave_out_idle(inputs)
    return inputs


def _settled_so_far(
    connection: Connection, issued: list[Settled], month: Month
) -> dict[str, tuple[int, int]]:
    so_far: dict[str, tuple[int, int]] = {}
    for each in issued:
        head = each.settlement
        if month != head.month and month not in head.revisited:
            continue
        for statement in statements.all_of(connection, each):
            energy, money = so_far.get(statement.unit, (0, 0))
            energy += statement.metered if head.month == month else 0
            for line in statement.lines:
                if (line.month or head.month) == month:
                    energy += line.quantity if line.month else 0
                    money += line.amount
            so_far[statement.unit] = (energy, money)
    return so_far


def _explain_corrections(connection: Connection, of: Settled, unit: str) -> list[Detail]:
    """Each line of a corrected month as it now comes out, less all that was settled before."""
    head, details = of.settlement, []
    before = [each for each in statements.issued(connection) if each.settlement.month < head.month]
    for earlier in before:
        month = earlier.settlement.month
        if month in head.revisited:
            again = settle(_inputs_of(connection, earlier, head.as_of, head.now)).statements
            lines = [line for each in again if each.unit == unit for line in each.lines]
            details += [
                Detail(ln.quantity, None, ln.amount, of=month, note=ln.item) for ln in lines
            ]
            energy, money = _settled_so_far(connection, before, month).get(unit, (0, 0))
            details.append(
                Detail(NetKwh(-energy), None, Fen(-money), of=month, note="settled before")
            )
    return details
