"""A retailer or aggregator may hold what its customers together could (Gansu Art. 91)."""

from events.names import Side
from events.products import PERIODS, Month
from matching.ceilings import own
from matching.ceilings.cache import Pool
from matching.state import Market, Unit


def pool_of(market: Market, provider: Unit, month: Month, side: Side, *, annual: bool) -> Pool:
    pools = market.ceilings.pools.setdefault(provider.id, {})
    pool = pools.get((month, side, annual))
    if pool is None:
        pool = pools[month, side, annual] = Pool([0] * month.days, set(provider.customers))
    # Sums do not depend on the order in which a set is walked.
    for name in pool.stale:
        if earlier := pool.shares.pop(name, None):
            _add(pool, earlier, -1)
        customer = market.units[name]
        if customer.provider_in(month) == provider.id and customer.grows_by(side):
            pool.shares[name] = _share(market, customer, month, side, annual=annual)
            _add(pool, pool.shares[name], 1)
    pool.stale.clear()
    return pool


def _share(
    market: Market, customer: Unit, month: Month, side: Side, *, annual: bool
) -> tuple[list[int], int, bool]:
    by_day = own.hourly(market, customer, month, side, annual=annual).by_day
    further = market.rulebook.limits.further
    # A user's history binds its retailer even where it would not bind the user (Ningxia Art. 47).
    ceilings = [
        each.most
        for each in own.monthly(market, customer, month, side)
        if each.name in further or each.name == "consumption_history"
    ]
    return by_day, min([sum(by_day) * len(PERIODS), *ceilings]), bool(ceilings)


def _add(pool: Pool, share: tuple[list[int], int, bool], sign: int) -> None:
    by_day, month_total, capped = share
    pool.by_day = [total + sign * each for total, each in zip(pool.by_day, by_day, strict=True)]
    pool.month_total += sign * month_total
    pool.capped += sign * capped
