"""How much a unit may still buy or sell in one product."""

from typing import Literal

from events.members import UnitEnrolled
from events.names import Side
from events.products import Product
from events.rulebook import Rulebook
from events.values import Kwh
from matching.refusals import Cause
from matching.state import Exposure, Market, Unit

MarketSide = Literal["generation", "consumption", "hybrid"]

OVER_LIMIT = Cause(
    "limit_exceeded",
    "over_position_limit",
    "Unit {unit} asks to {side} {asked} MWh more of {product}, but {left} MWh are left "
    "(capacity {capacity} MWh, net sold {net_sold}, open to {side} {open})",
    "quantity",
)
OUTSIDE_SELLING_PERIODS = Cause(
    "limit_exceeded",
    "outside_selling_periods",
    "A {technology} unit may not sell in period {period}, only in periods {periods}",
    "product",
)

_NO_EXPOSURE = Exposure()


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
    exposure = unit.exposures.get(product, _NO_EXPOSURE)
    stands = market_side(unit.profile)
    if side == "sell":
        most_sold = 0 if stands == "consumption" else capacity(unit, product)
        return most_sold - exposure.net_sold - exposure.open_sells
    most_bought = 0 if stands == "generation" else capacity(unit, product)
    return most_bought + exposure.net_sold - exposure.open_buys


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
    market: Market, unit: Unit, product: Product, side: Side, quantity: int, pending: int = 0
) -> None:
    """`pending` is what earlier orders of the same batch would add on this side."""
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
    left = position_headroom(unit, product, side) - pending
    if quantity > left:
        exposure = unit.exposures.get(product, _NO_EXPOSURE)
        raise OVER_LIMIT(
            _article(rulebook, unit),
            unit=unit.id,
            side=side,
            product=product,
            asked=Kwh(quantity),
            left=Kwh(max(0, left)),
            capacity=Kwh(capacity(unit, product)),
            net_sold=Kwh(exposure.net_sold),
            open=Kwh(pending + (exposure.open_sells if side == "sell" else exposure.open_buys)),
        )


def _article(rulebook: Rulebook, unit: Unit) -> str:
    articles = rulebook.articles
    return {
        "generation": articles.generation_limit,
        "consumption": articles.consumption_limit,
        "hybrid": articles.storage_limit,
    }[market_side(unit.profile)]
