"""The log, for those who oversee the market."""

from typing import Annotated, cast

from msgspec import Meta, Raw

from app.gateway.calls import Call
from app.gateway.paging import Page, Paged
from app.gateway.routes import OVERSEERS, Routes
from events.entry import Entry
from events.store import log

routes = Routes("Log")


class LogQuery(Paged, kw_only=True):
    after: Annotated[int, Meta(ge=0, le=2**62)] = 0


@routes.add("GET /v1/log", OVERSEERS)
async def read_log(call: Call, query: LogQuery) -> Page[Entry]:
    """Read the entries that follow `after`. Each item is the entry's stored bytes."""
    after = max(query.after, query.slice().after or 0)
    await call.sequencer.durable(call.market.seq)
    committed = call.sequencer.committed
    if after >= committed:
        return Page([], None)
    stored = await log.read(call.exchange.log, after, min(query.limit, committed - after))
    last = after + len(stored)
    items = cast(list[Entry], [Raw(entry) for entry in stored])
    return Page(items, str(last) if last < committed else None)
