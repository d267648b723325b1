"""The dashboard's one page and its assets."""

import asyncio
import gzip
import re
import secrets
from dataclasses import dataclass
from pathlib import Path

from starlette.requests import Request
from starlette.responses import HTMLResponse, Response

BUILT = Path(__file__).with_name("built")

# A nonce lets styles in, since Ant Design writes them as it runs. It lets no script in.
_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self' 'nonce-{nonce}'; img-src 'self'; "
    "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
)
_HEADERS = {
    "x-content-type-options": "nosniff",
    "referrer-policy": "same-origin",
    "cross-origin-opener-policy": "same-origin",
    "cross-origin-resource-policy": "same-origin",
}
_MEDIA_TYPES = {
    "js": "text/javascript",
    "css": "text/css",
    "svg": "image/svg+xml",
    "txt": "text/plain",
}
_ASSET = re.compile(rf"[\w-][\w.-]{{0,100}}\.({'|'.join(_MEDIA_TYPES)})", re.ASCII)

_NOT_BUILT = """<!doctype html><html lang="en"><meta charset="utf-8"><title>Wattbook</title>
<h1>The dashboard was not built</h1>
<p>The exchange is running, and its API is at <a href="/docs">/docs</a>. To build the dashboard,
use <code>make run</code> or <code>pip install .</code> in the clone.</p>
<p lang="zh-CN">交易平台已启动，但网页尚未构建。请在源码目录中运行上述任一命令。</p></html>"""


@dataclass(frozen=True)
class _Asset:
    plain: bytes
    packed: bytes


class Dashboard:
    def __init__(self, folder: Path = BUILT) -> None:
        self._folder = folder
        self._assets: dict[str, _Asset] = {}

    async def page(self, request: Request) -> Response:
        nonce = secrets.token_urlsafe(18)
        headers = _HEADERS | {
            "content-security-policy": _POLICY.format(nonce=nonce),
            "cache-control": "no-store",
        }
        try:
            html = await asyncio.to_thread((self._folder / "index.html").read_text, "utf-8")
        except FileNotFoundError:
            return HTMLResponse(_NOT_BUILT, 503, headers)
        return HTMLResponse(html.replace("WATTBOOK_NONCE", nonce), headers=headers)

    async def asset(self, request: Request) -> Response:
        name = request.path_params["name"]
        match = _ASSET.fullmatch(name)
        found = match and (self._assets.get(name) or await asyncio.to_thread(self._load, name))
        if not match or not found:
            return Response("There is no such file", 404, _HEADERS, "text/plain")
        # Every name but the licences' holds a hash of the content.
        caching = "no-cache" if match[1] == "txt" else "public, max-age=31536000, immutable"
        headers = _HEADERS | {"cache-control": caching, "vary": "accept-encoding"}
        content = found.plain
        if _takes_gzip(request.headers.get("accept-encoding", "")):
            content, headers["content-encoding"] = found.packed, "gzip"
        return Response(content, headers=headers, media_type=_MEDIA_TYPES[match[1]])

    def _load(self, name: str) -> _Asset | None:
        try:
            plain = (self._folder / "assets" / name).read_bytes()
        except FileNotFoundError:
            return None
        return self._assets.setdefault(name, _Asset(plain, gzip.compress(plain, 6)))


def _takes_gzip(accepted: str) -> bool:
    offers = accepted.lower().replace(" ", "").split(",")
    return any(re.fullmatch(r"gzip(;q=(1|0\.0*[1-9]).*)?", offer) for offer in offers)
