"""How much a unit may still buy or sell in one product."""

from typing import Literal

from events.members import UnitEnrolled
from events.names import Horizon, Side
from events.products import Product
from events.rulebook import Rulebook
from events.values import Kwh
from matching.ledger import most_that_fits
from matching.refusals import Cause
from matching.state import Market, Unit

MarketSide = Literal["generation", "consumption", "hybrid"]

OVER_LIMIT = Cause(
    "limit_exceeded",
    "over_position_limit",
    "Unit {unit} asks to {side} {asked} MWh of {product}, but {left} MWh are left "
    "(capacity {capacity} MWh, net sold {net_sold}, open to {side} {open})",
    "quantity",
)
OUTSIDE_SELLING_PERIODS = Cause(
    "limit_exceeded",
    "outside_selling_periods",
    "A {technology} unit may not sell in period {period}, only in periods {periods}",
    "product",
)


def market_side(profile: UnitEnrolled) -> MarketSide:
    if profile.kind == "generator":
        return "generation"
    if profile.kind == "storage":
        return "hybrid"
    if profile.kind == "vpp":
        return profile.vpp_side or "hybrid"
    return "consumption"


def capacity(unit: Unit, product: Product) -> int:
    """Capacity × hours, in kWh."""
    return unit.profile.capacity_mw * product.days


def position_headroom(unit: Unit, product: Product, side: Side) -> int:
    """Generation stays net sold and consumption net bought, within capacity (Gansu Arts. 87-89).

    Open orders count as filled, because any of them could fill with the next command (Art. 86).
    """
    stands, ledger = market_side(unit.profile), unit.ledger
    sign, against = (1, "consumption") if side == "sell" else (-1, "generation")
    most = 0 if stands == against else unit.profile.capacity_mw
    if product.days == 1:
        net_sold = ledger.net_sold.on_first_day(product)
        return most - sign * net_sold - ledger.open[side].on_first_day(product)
    days = zip(ledger.net_sold.by_day(product), ledger.open[side].by_day(product), strict=True)
    return most_that_fits([most - sign * net_sold - waiting for net_sold, waiting in days])


def may_sell_in(rulebook: Rulebook, unit: Unit, period: int) -> bool:
    """Solar plants have nothing to sell at night (Jilin Art. 86)."""
    technology = unit.profile.technology
    periods = rulebook.limits.selling_periods.get(technology) if technology else None
    return periods is None or period in periods


def headroom(market: Market, unit: Unit, product: Product, side: Side) -> Kwh:
    if side == "sell" and not may_sell_in(market.rulebook, unit, product.period):
        return Kwh(0)
    return Kwh(max(0, position_headroom(unit, product, side)))


def check_limits(
    market: Market, unit: Unit, product: Product, side: Side, quantity: int, horizon: Horizon | None
) -> None:
    rulebook = market.rulebook
    if side == "sell" and not may_sell_in(rulebook, unit, product.period):
        technology = unit.profile.technology
        assert technology is not None
        raise OUTSIDE_SELLING_PERIODS(
            rulebook.articles.selling_periods,
            technology=technology,
            period=product.period,
            periods=", ".join(map(str, rulebook.limits.selling_periods[technology])),
        )
    left = position_headroom(unit, product, side)
    if quantity > max(0, left):
        raise OVER_LIMIT(
            _article(rulebook, unit),
            unit=unit.id,
            side=side,
            product=product,
            asked=Kwh(quantity),
            left=Kwh(max(0, left)),
            capacity=Kwh(capacity(unit, product)),
            net_sold=Kwh(unit.ledger.net_sold.total(product)),
            open=Kwh(unit.ledger.open[side].total(product)),
        )


def _article(rulebook: Rulebook, unit: Unit) -> str:
    articles = rulebook.articles
    return {
        "generation": articles.generation_limit,
        "consumption": articles.consumption_limit,
        "hybrid": articles.storage_limit,
    }[market_side(unit.profile)]
