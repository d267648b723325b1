import re

import httpx
from starlette.applications import Starlette
from starlette.routing import Route

from app.dashboard.serving import Dashboard


def visitor_of(folder):
    dashboard = Dashboard(folder)
    routes = [Route("/", dashboard.page), Route("/assets/{name}", dashboard.asset)]
    transport = httpx.ASGITransport(Starlette(routes=routes))
    return httpx.AsyncClient(transport=transport, base_url="http://dashboard")


async def test_each_visit_gets_its_own_nonce_under_a_strict_policy(tmp_path):
    (tmp_path / "index.html").write_text("WATTBOOK_NONCE")
    first, second = [await visitor_of(tmp_path).get("/") for _ in range(2)]
    policy = first.headers["content-security-policy"]
    assert first.text != second.text
    assert re.findall(r"([\w-]+) 'self' 'nonce-(.+?)'", policy) == [("style-src", first.text)]
    assert policy.startswith("default-src 'none'") and "unsafe" not in policy
    assert first.headers["cache-control"] == "no-store"


async def test_assets_are_compressed_and_cached_and_nothing_else_is_served(tmp_path):
    (tmp_path / "assets").mkdir()
    (tmp_path / "assets/main-a1.js").write_text("let a;" * 1000)
    (tmp_path / "beside.js").write_text("private")
    visitor = visitor_of(tmp_path)
    packed = await visitor.get("/assets/main-a1.js", headers={"accept-encoding": "br, gzip;q=0.5"})
    plain = await visitor.get("/assets/main-a1.js", headers={"accept-encoding": "gzip;q=0"})
    assert packed.text == plain.text == "let a;" * 1000
    assert int(packed.headers["content-length"]) < 100 < int(plain.headers["content-length"])
    assert "immutable" in packed.headers["cache-control"]
    for name in ("gone.js", "..%2Fbeside.js", "%00.js", "a" * 300 + ".js", "main-a1"):
        assert (await visitor.get(f"/assets/{name}")).status_code == 404


async def test_a_dashboard_that_was_not_built_says_so(tmp_path):
    reply = await visitor_of(tmp_path).get("/")
    assert (reply.status_code, "make run" in reply.text) == (503, True)
