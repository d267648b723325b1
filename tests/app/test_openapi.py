import re
import subprocess
import sys

import pytest

from app.gateway.application import ROUTES

ROLES = ["trader", "operator", "dispatcher", "grid"]
# Its own command line, but quicker: Hypothesis would otherwise sort the 21,000 Chinese characters
# that an id may hold, one by one, for every field that is an id.
SCHEMATHESIS = """
import functools, gc
gc.set_threshold(50_000)
from hypothesis.internal.intervalsets import IntervalSet
from schemathesis.cli import schemathesis
from_string = functools.cache(IntervalSet.from_string)
IntervalSet.from_string = lambda characters: from_string(frozenset(characters))
schemathesis()
"""


def test_the_schema_describes_every_route_and_its_page_needs_no_outside_asset(shared_server):
    visitor = shared_server.anonymous
    paths = visitor.ok("GET /openapi.json")["paths"]
    assert all(paths[route.path][route.method.lower()]["summary"] for route in ROUTES)
    page = visitor.call("GET /docs").text
    assets = re.findall(r'(?:src|href)="([^"]+)"', page)
    assert len(assets) == 3
    assert all(
        asset.startswith("/") and visitor.call(f"GET {asset}").is_success for asset in assets
    )


@pytest.mark.spread
@pytest.mark.parametrize("role", ROLES)
def test_schemathesis_finds_no_500_and_no_reply_outside_the_schema(serve, tmp_path, role):
    server = serve()
    plant, works = server.pair()
    plant.sell(10, 300, client_order_id="a")
    works.buy(4, 300)
    caller = plant if role == "trader" else server.key(role)
    # Each route is tried once, by the first of these roles that it lets in.
    names = [
        route.handler.__name__
        for route in ROUTES
        if role == next(each for each in ROLES if each in route.access or not route.access)
    ]
    checks = "not_a_server_error,status_code_conformance,content_type_conformance"
    run = subprocess.run(
        [
            *(sys.executable, "-c", SCHEMATHESIS, "run", f"{server.url}/openapi.json"),
            *("--checks", f"{checks},response_schema_conformance,response_headers_conformance"),
            *("--header", f"Authorization: Bearer {caller.key}", "--seed", "1"),
            *("--phases", "examples,coverage,fuzzing", "--max-examples", "15", "--no-color"),
            *(f"--include-operation-id={name}" for name in names),
        ],
        capture_output=True,
        text=True,
        cwd=tmp_path,
        # Its HTTP library searches the whole environment for proxies, on every request.
        env={"HOME": str(tmp_path), "LANG": "C.UTF-8"},
        timeout=600,
    )
    assert run.returncode == 0, run.stdout[-8000:] + run.stderr
    assert f"Tested: {len(names)}" in run.stdout
    assert server.logged("request_failed") == server.logged("worker_failed") == []
    server.verify_log()
