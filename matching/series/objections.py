"""Objections to a published result. It is confirmed once each has its answer (Gansu Art. 115)."""

from msgspec.structs import replace

from events.series import AnswerObjection, Objection, ObjectionUpdated, RaiseObjection
from matching.authority import acting_unit
from matching.refusals import Cause
from matching.series.admission import series_at
from matching.state import Market
from matching.turn import Turn, applies, decides

TOO_LATE = Cause("wrong_state", "objection_too_late", "Objections to {series} closed at {until}")
NO_STANDING = Cause("not_eligible", "no_standing", "Unit {unit} took no part in series {series}")
ALREADY_OBJECTING = Cause(
    "already_exists", "already_objecting", "Unit {unit} has an objection that awaits its answer"
)
NOT_AWAITING = Cause(
    "wrong_state", "objection_not_open", "No objection {objection} awaits an answer"
)


@decides(RaiseObjection, "trader")
def raise_objection(turn: Turn, command: RaiseObjection) -> None:
    market = turn.market
    unit = acting_unit(market, turn.actor, command.unit)
    series = series_at(market, command.series, "published")
    article = series.rulebook.articles.objections
    if series.until is not None and market.now >= series.until:
        raise TOO_LATE(article, series=series.id, until=series.until)
    if unit.id not in series.participants:
        raise NO_STANDING(article, unit=unit.id, series=series.id)
    if any(each.unit == unit.id and each.answer is None for each in series.objections.values()):
        raise ALREADY_OBJECTING(unit=unit.id)
    answer_by = market.calendar.after_working_days(market.now, 1)
    objection = Objection(f"O{market.seq}", series.id, unit.id, command.grounds, answer_by, None)
    turn.emit(ObjectionUpdated(objection))


@decides(AnswerObjection, "operator", "dispatcher")
def answer_objection(turn: Turn, command: AnswerObjection) -> None:
    for series in turn.market.series.values():
        objection = series.objections.get(command.objection_id)
        if objection is not None and objection.answer is None:
            turn.emit(ObjectionUpdated(replace(objection, answer=command.answer)))
            return
    raise NOT_AWAITING(objection=command.objection_id)


@applies(ObjectionUpdated)
def objection_updated(market: Market, event: ObjectionUpdated) -> None:
    objection = event.objection
    market.series[objection.series].objections[objection.objection_id] = objection
    market.quiet_until = 0
