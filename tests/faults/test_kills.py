"""`kill -9` under load. `make kills` runs a hundred rounds."""

import os
import random
import time
from contextlib import suppress

import psutil

from tests.support.crowd import Crowd
from tests.support.server import eventually

ROUNDS = int(os.environ.get("KILL_ROUNDS", "2"))


def test_nothing_acknowledged_is_lost_or_repeated(serve, location):
    chance = random.Random(0)
    server = serve(location, snapshot_every=max(300, 50 * ROUNDS))
    traders = server.pair(100_000)
    with Crowd(traders, nodes=[server], feeds=[server], at_once=40, pause=0) as crowd:
        for _ in range(ROUNDS):
            crowd.goes_on(orders=2)
            # Not a wait for anything: it moves the kill about within the load.
            time.sleep(chance.random() / 4)
            # A power cut takes the workers too, in the middle of whatever they write.
            workers = psutil.Process(server.process.pid).children() if chance.random() < 0.5 else []
            server.kill()
            for worker in workers:
                with suppress(psutil.NoSuchProcess):
                    worker.kill()
            eventually(lambda: _starts(server))
        crowd.goes_on()
        outcome = crowd.check_against(location)

    eventually(lambda: server.metric("projected_seq") == server.metric("seq"), 60 + 5 * ROUNDS)
    projected = [
        (fill["seq"], fill["trade_id"]) for fill in traders[0].items("/v1/trades", limit=1000)
    ]
    assert projected == crowd.fills
    print(f"\n{ROUNDS} kills: {outcome}. {server.verify_log()}")


def _starts(server):
    """PostgreSQL keeps a dead server's lock until that session has finished its last commit."""
    try:
        return server.start()
    except AssertionError:
        assert "another server is writing" in server.stderr, server.stderr
        return None
