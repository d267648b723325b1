"""Objections to results that bind at once (Gansu Art. 115, Jilin Art. 123, Hunan Art. 103)."""

import pytest

from app.audit.verify import verify
from events.series import AnswerObjection, ObjectionUpdated, RaiseObjection
from matching import snapshot
from tests.support.floor import Floor
from tests.support.rounds import Round, auction, segment, trading_floor

FRIDAY, SESSION = "2026-12-18T10:00", "daily-2026-12-18"


def objects(trader, series=SESSION):
    return trader.send(RaiseObjection, series=series, grounds="The price looks wrong")


def restart(floor):
    live = snapshot.dump(floor.market)
    assert snapshot.dump(verify(floor.log).market) == live
    floor.market = snapshot.load(live)


@pytest.mark.parametrize(
    ("market", "rule"),
    [
        ("gansu", "Gansu Art. 115"),
        ("jilin", "Jilin Art. 123"),
        ("hunan", "Hunan Arts. 103, 146"),
    ],
)
def test_a_daily_session_takes_objections_for_a_working_day(market, rule):
    floor = Floor(market, FRIDAY)
    plant, works, idle = floor.seller(), floor.buyer(), floor.seller()
    plant.sell(1, 300, "2026-12-20.H10"), works.buy(1, 300, "2026-12-20.H10")
    assert objects(plant).cause == "series_stage"
    floor.move_to("2026-12-19T00:00"), floor.move_to("2026-12-20T00:00")
    # By Monday the trade is delivered, and the engine has forgotten it.
    floor.move_to("2026-12-21T23:59")
    restart(floor)
    assert (objects(idle).cause, objects(idle).rule) == ("no_standing", rule)
    objection = objects(plant).event(ObjectionUpdated).objection
    assert str(objection.answer_by).startswith("2026-12-22T23:59")
    assert objects(plant).cause == "already_objecting"
    floor.move_to("2026-12-22T00:00")
    restart(floor)
    assert objects(works).cause == "objection_too_late"
    answer = {"objection_id": objection.objection_id, "answer": "It is right"}
    assert floor.operate(AnswerObjection, **answer).event(ObjectionUpdated).objection.answer
    assert floor.operate(AnswerObjection, **answer).cause == "objection_not_open"
    floor.move_to("2026-12-23T00:00")
    assert (objects(works).cause, floor.market.oversight.final_results) == ("series_stage", {})


@pytest.mark.parametrize(("horizon", "cause"), [("weekly", None), ("monthly", "series_stage")])
def test_hunans_centralised_results_within_the_month_are_final_but_explained(horizon, cause):
    floor = trading_floor("hunan")
    plant, works = floor.seller(), floor.buyer()
    series = Round(floor, auction(), horizon=horizon)
    series.bid(plant, segment("sell", 30, 300)), series.bid(works, segment("buy", 30, 300))
    series.close()
    series.check()
    assert (series.stage, objects(plant, series.id).cause) == ("confirmed", cause)
