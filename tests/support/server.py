"""A real `wattbook serve` process, and clients for it."""

import itertools
import json
import os
import re
import signal
import subprocess
import sys
import time
from collections import deque
from copy import copy
from pathlib import Path

import httpx
from websockets.sync.client import connect

WATTBOOK = str(Path(sys.executable).with_name("wattbook"))
OPERATOR_KEY = "an-operator-key-for-tests"
MONDAY = "2026-12-21T10:00:00"
H10 = "2026-12-23.H10"


def wattbook(*arguments, env=None):
    return subprocess.run(
        [WATTBOOK, *map(str, arguments)],
        capture_output=True,
        text=True,
        timeout=300,
        env=os.environ | (env or {}),
    )


def eventually(check, seconds=60):
    """Waits for a condition. The bound only keeps a failure from hanging."""
    deadline = time.monotonic() + seconds
    while not (result := check()):
        assert time.monotonic() < deadline, "the condition never came true"
        time.sleep(0.03)
    return result


class Server:
    def __init__(
        self,
        location,
        folder,
        *,
        market=None,
        clock=MONDAY,
        rate_limit=0,
        flags=(),
        command=(WATTBOOK,),
        **env,
    ):
        self.location, self.folder = location, folder
        self.market, self.clock, self.rate_limit, self.flags = market, clock, rate_limit, flags
        self.env = {"operator_key": OPERATOR_KEY, "heartbeat_seconds": 0.2} | env
        self.command = command
        self.process = None
        self.http = httpx.Client(timeout=60, trust_env=False)
        self.operator = Client(self, OPERATOR_KEY)
        self.anonymous = Client(self, None)
        self._numbers = itertools.count(1)
        self._products = (
            f"2026-12-{day}.H{period:02d}" for day in range(24, 32) for period in range(1, 25)
        )

    @property
    def store_flags(self):
        return ["--database" if self.location.url else "--data", self.location.with_password()]

    def start(self, *, wait=True):
        self.folder.mkdir(exist_ok=True)
        command = [*self.command, "serve", "--port", "0", "--rate-limit", str(self.rate_limit)]
        command += [*self.store_flags, *self.flags]
        command += ["--market", self.market] if self.market else []
        command += ["--clock", self.clock] if self.clock else []
        env = os.environ | {f"WATTBOOK_{k.upper()}": str(v) for k, v in self.env.items()}
        with (self.folder / "out").open("w") as out, (self.folder / "err").open("w") as err:
            self.process = subprocess.Popen(
                command, stdout=out, stderr=err, env=env, cwd=self.folder
            )
        return self.started() if wait else self

    def started(self):
        self.url = self.printed(r" at (http://\S+)")
        return self

    @property
    def leads(self):
        return self.anonymous.call("GET /readyz").is_success

    def printed(self, pattern):
        def find():
            assert self.process.poll() is None, self.stderr
            return re.search(pattern, self.stdout)

        return eventually(find, 240)[1]

    @property
    def stdout(self):
        return (self.folder / "out").read_text()

    @property
    def stderr(self):
        return (self.folder / "err").read_text()

    def logged(self, event):
        # The last piece is empty, or a line that is still being written.
        lines = [json.loads(line) for line in self.stderr.split("\n")[:-1]]
        return [line for line in lines if line["event"] == event]

    def metric(self, name):
        found = re.search(
            rf"^wattbook_{name} (\S+)", self.anonymous.call("GET /metrics").text, re.M
        )
        return float(found[1])

    def stop(self):
        self.process.send_signal(signal.SIGTERM)
        return self.process.wait(60)

    def kill(self):
        if self.process is not None and self.process.poll() is None:
            self.process.kill()
            self.process.wait(60)

    def crash_and_restart(self):
        self.kill()
        self.start()

    def move_clock(self, now):
        return self.operator.ok("POST /v1/clock", {"now": now})

    def key(self, role, *units):
        created = self.operator.ok("POST /v1/keys", {"role": role, "units": list(units)})
        return Client(self, created["key"], units[0] if units else None, created["key_id"])

    def enrol(self, kind="generator", capacity=100, *, unit=None, **more):
        unit = unit or f"{kind}{next(self._numbers)}"
        body = {"id": unit, "name": unit, "kind": kind, "capacity_mw": capacity, **more}
        self.operator.ok("POST /v1/units", body)
        return self.key("trader", unit)

    def pair(self, capacity=100):
        return self.enrol("generator", capacity), self.enrol("consumer", capacity)

    def fresh_product(self):
        return next(self._products)

    def verify_log(self):
        file = self.folder / "log.jsonl"
        exported = wattbook("audit", "export", *self.store_flags, "--out", file)
        assert exported.returncode == 0, exported.stderr
        verified = wattbook("audit", "verify", file)
        assert verified.returncode == 0, verified.stderr
        return verified.stdout


def order(side, quantity, price, product=H10, **more):
    return {"product": product, "side": side, "price": price, "quantity": quantity, **more}


class Client:
    def __init__(self, server, key, unit=None, key_id=None):
        self.server, self.key, self.unit, self.key_id = server, key, unit, key_id

    def at(self, node):
        """The same caller, at another node."""
        moved = copy(self)
        moved.server = node
        return moved

    def call(self, line, body=None, *, content=None, **query):
        method, path = line.split()
        return self.server.http.request(
            method,
            self.server.url + path,
            json=body,
            content=content,
            params=query or None,
            headers={"authorization": f"Bearer {self.key}"} if self.key else {},
        )

    def ok(self, line, body=None, **query):
        reply = self.call(line, body, **query)
        assert reply.is_success, reply.text
        return reply.json()

    def refused(self, line, body=None, **query):
        """The problem, once its form is checked."""
        reply = self.call(line, body, **query)
        assert reply.headers["content-type"] == "application/problem+json", reply.text
        assert reply.json()["status"] == reply.status_code
        return reply.json()

    def items(self, path, **query):
        page = self.ok(f"GET {path}", **query)
        found = page["items"]
        while page["next"]:
            page = self.ok(f"GET {path}", **query, cursor=page["next"])
            found += page["items"]
        return found

    def buy(self, *terms, **more):
        return self.ok("POST /v1/orders", order("buy", *terms, **more))

    def sell(self, *terms, **more):
        return self.ok("POST /v1/orders", order("sell", *terms, **more))

    def book(self, product=H10):
        book = self.ok(f"GET /v1/products/{product}/book", depth=100_000)
        return book["bids"], book["asks"]

    def socket(self, *, cancel_on_disconnect=False, **options):
        socket = Socket(self.server, **options)
        if self.key:
            socket.ok("auth", key=self.key, cancel_on_disconnect=cancel_on_disconnect)
        return socket


class Socket:
    seconds = 60

    def __init__(self, server, **options):
        url = server.url.replace("http", "ws", 1) + "/v1/ws"
        options = {"proxy": None, "max_size": None, "max_queue": None} | options
        self.raw = connect(url, close_timeout=0.2, ping_interval=None, **options).__enter__()
        self._unread, self._feed = deque(), deque()
        self._ids = itertools.count(1)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.raw.close()

    def send(self, message):
        self.raw.send(json.dumps(message))

    def receive(self):
        if not self._unread:
            frame = json.loads(self.raw.recv(self.seconds))
            assert isinstance(frame, dict) or len(frame) <= 1000
            self._unread.extend(frame if isinstance(frame, list) else [frame])
        return self._unread.popleft()

    def reply(self):
        while "ok" not in (message := self.receive()):
            self._feed.append(message)
        return message

    def ask(self, op, **fields):
        number = next(self._ids)
        self.send({"id": number, "op": op, **fields})
        reply = self.reply()
        assert reply["id"] == number
        return reply

    def ok(self, op, **fields):
        reply = self.ask(op, **fields)
        assert reply["ok"], reply
        return reply["result"]

    def pipeline(self, messages, frame=500):
        for start in range(0, len(messages), frame):
            self.send(messages[start : start + frame])
        return [self.reply() for _ in messages]

    def next_on(self, channel):
        for message in self._feed:
            if message["channel"] == channel:
                self._feed.remove(message)
                return message
        while (message := self.receive()).get("channel") != channel:
            self._feed.append(message)
        return message

    def drain(self):
        """Every feed message up to the present, less heartbeats."""
        seq = self.ok("ping")["seq"]
        # An earlier heartbeat says nothing of a subscription that came after it.
        self._feed = deque(each for each in self._feed if each["channel"] != "heartbeat")
        while self.next_on("heartbeat")["seq"] < seq:
            pass
        found = [message for message in self._feed if message["channel"] != "heartbeat"]
        self._feed.clear()
        return found
