import pytest

from app.audit.verify import verify
from matching import snapshot
from tests.support.desk import Desk, doubted
from tests.support.rounds import check_recovery, trading_floor


@pytest.fixture
def open_desk():
    """Whatever a test does at a desk must survive a snapshot, a replay and the audit."""
    desks = []

    def start(floor="gansu"):
        desks.append(Desk(trading_floor(floor) if isinstance(floor, str) else floor))
        return desks[-1].floor, desks[-1]

    yield start
    for desk in desks:
        floor = desk.floor
        assert desk.tables
        desk.close()
        # A snapshot keeps no ledger for the days that have passed.
        if floor.market.day.isoformat() < "2027-04":
            check_recovery(floor)
        live = snapshot.dump(floor.market)
        assert snapshot.dump(snapshot.load(live)) == snapshot.dump(verify(floor.log).market) == live
        assert doubted(floor.log) == []
