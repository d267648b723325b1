"""Bots that trade through any fault as the API guide tells them to, and a subscriber to it all."""

import itertools
import json
import random
import ssl
import threading
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

import httpx
from websockets.exceptions import WebSocketException

from tests.support.server import Socket, eventually, order
from tests.support.stores import sql

# A client tries the next node after this, since a paused one never says that it is.
_PATIENCE_SECONDS = 3
# httpx would otherwise load every root certificate for each reconnection.
_NO_TLS = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
_GONE = (OSError, WebSocketException, httpx.TransportError)


class _TurnedAwayError(Exception):
    pass


def _result(reply):
    if not reply["ok"]:
        assert reply["error"]["status"] == 503, reply
        raise _TurnedAwayError
    return reply["result"]


class Crowd:
    def __init__(self, traders, *, nodes, feeds, at_once=4, pause=0.05):
        """Each order goes to `nodes` in turn until it is acknowledged."""
        self.acknowledged = {}
        self.fills = []
        self.reconnections = 0
        self._at_once, self._pause = at_once, pause
        self._counts = Counter()
        self._stop_trading, self._stop_listening = threading.Event(), threading.Event()
        seller, buyer = traders
        self._threads = ThreadPoolExecutor(4)
        self._bots = [
            self._threads.submit(self._trade, name, nodes, trader.key, side, send)
            for name, trader, side, send in (
                ("a", seller, "sell", self._on_websocket),
                ("b", buyer, "buy", self._on_websocket),
                ("c", buyer, "buy", self._on_http),
            )
        ]
        self._subscriber = self._threads.submit(self._listen, feeds, seller.key)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self._stop_trading.set()
        self._stop_listening.set()
        self._threads.shutdown()

    def goes_on(self, orders=8):
        """Wait until every bot has had more orders taken, and the subscriber more fills."""
        counts, fills = self._counts.copy(), len(self.fills)

        def has_gone_on():
            for job in (*self._bots, self._subscriber):
                assert not job.done(), job.result()
            more = min(self._counts[name] - counts[name] for name in "abc")
            return more >= orders and len(self.fills) > fills

        eventually(has_gone_on, 120)

    def check_against(self, location):
        """Stop, and compare all that was acknowledged and heard with the log's own bytes."""
        self._stop_trading.set()
        for bot in self._bots:
            bot.result()
        placed, trades = {}, []
        for (commit,) in sql(location, "SELECT entries FROM log ORDER BY last_seq"):
            for entry in map(json.loads, bytes(commit).split(b"\n")):
                made = [each["trade_id"] for each in entry["events"] if each["type"] == "traded"]
                trades += [(entry["seq"], trade_id) for trade_id in made]
                for event in entry["events"]:
                    if event["type"] == "order_accepted":
                        name = event["order"]["client_order_id"]
                        assert name not in placed, f"{name} was placed twice"
                        placed[name] = (event["order"]["order_id"], entry["seq"], made)
        wrong = [name for name, reply in self.acknowledged.items() if placed.get(name) != reply]
        assert not wrong, f"acknowledged, and then lost or changed: {wrong[:10]}"
        assert len({trade_id for _, trade_id in trades}) == len(trades) > 0
        eventually(lambda: len(self.fills) >= len(trades) or self._subscriber.done())
        self._stop_listening.set()
        self._subscriber.result()
        assert self.fills == trades
        return f"{len(self.acknowledged)} orders acknowledged and {len(trades)} trades heard"

    def _in_turn(self, nodes, stop, attempt):
        for node in itertools.cycle(nodes):
            try:
                attempt(node)
            except (*_GONE, _TurnedAwayError):
                self.reconnections += 1
            if stop.wait(0.1):
                return

    def _trade(self, name, nodes, key, side, send):
        chance, numbers, owed = random.Random(name), itertools.count(), {}

        def frames():
            while not self._stop_trading.wait(self._pause):
                while len(owed) < self._at_once:
                    body = order(side, "0.001", chance.randint(298, 302))
                    client_id = f"{name}{next(numbers)}"
                    owed[client_id] = body | {"client_order_id": client_id}
                yield list(owed.values())

        def attempt(node):
            for reply in send(node, key, frames()):
                del owed[reply["client_order_id"]]
                made = [trade["trade_id"] for trade in reply["trades"]]
                self.acknowledged[reply["client_order_id"]] = (
                    reply["order_id"],
                    reply["seq"],
                    made,
                )
                self._counts[name] += 1

        self._in_turn(nodes, self._stop_trading, attempt)

    def _on_websocket(self, node, key, frames):
        with _Impatient(node, key) as socket:
            for frame in frames:
                socket.send([{"op": "place", **body} for body in frame])
                for _ in frame:
                    yield _result(socket.reply())

    def _on_http(self, node, key, frames):
        headers = {"authorization": f"Bearer {key}"}
        options = {"timeout": _PATIENCE_SECONDS, "trust_env": False, "verify": _NO_TLS}
        with httpx.Client(base_url=node.url, headers=headers, **options) as http:
            for body in itertools.chain.from_iterable(frames):
                reply = http.post("/v1/orders", json=body)
                shown = reply.json()
                yield _result({"ok": reply.is_success, "result": shown, "error": shown})

    def _listen(self, nodes, key):
        def attempt(node):
            with _Impatient(node, key) as socket:
                after = self.fills[-1][0] if self.fills else 0
                _result(socket.ask("subscribe", channel="fills", after=after))
                while not self._stop_listening.is_set():
                    message = socket.receive()
                    if message["channel"] == "fills":
                        self.fills += [(message["seq"], t["trade_id"]) for t in message["data"]]

        self._in_turn(nodes, self._stop_listening, attempt)


class _Impatient(Socket):
    seconds = _PATIENCE_SECONDS

    def __init__(self, node, key):
        super().__init__(node, open_timeout=_PATIENCE_SECONDS)
        try:
            _result(self.ask("auth", key=key))
        except BaseException:
            self.raw.close()
            raise
