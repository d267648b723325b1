"""Why settlement stops."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from projections.remarks import Phrase, Remark, fill, spelled

_WHEN = "{day} point {point} ({times})"
_NO_READING = "no usable[ {direction}] meter reading of {unit} for " + _WHEN + "[ and {more} more]"

READING_AWAITED = Phrase(
    "reading_awaited", _NO_READING + "; it is not fitted before noon on the second day after"
)
READING_NEEDS_TRACING = Phrase(
    "reading_needs_tracing",
    _NO_READING + "; the register's gap is too long to fit, or it runs backwards",
)
NO_PLANT_READING = Phrase(
    "no_plant_reading",
    _NO_READING + "; give the reading, or SCADA and the plant's `station_use_rate`",
)
NO_READING = Phrase(
    "no_reading", _NO_READING + "; give the reading, or register readings around the gap"
)
NO_GREEN_READINGS = Phrase("no_green_readings", "no readings of {unit}, a green {party}")
NO_ENERGY_TO_SHARE_BY = Phrase(
    "no_energy_to_share_by", "nobody has any energy to share {of} by", ("item",)
)

NO_INDEX = Phrase("no_index", "no `index` of {index} for {month}, which a floating price needs")
NO_REAL_TIME_MEAN = Phrase(
    "no_real_time_mean", "no `real_time_mean` for {month}, which levelling {unit} needs"
)
NO_MEAN_FOR_SPREAD = Phrase("no_mean_for_spread", "no mean price to set `{name}` against")
NO_CALL_OFFER = Phrase("no_call_offer", "no price for the `{kind}` of {unit} in period {period}")
ACTUALS_WITHOUT_CONTRACT = Phrase(
    "actuals_without_contract",
    "{unit} settles on actuals, but has no contract to take a price from",
)
FEE_WITHOUT_PROVIDER = Phrase("fee_without_provider", "{unit} has an `agent_fee` but no provider")


@dataclass(frozen=True)
class PriceName:
    """How an explanation names a price, and what is said where a unit lacks it at some point."""

    words: str
    # None for a price that is worked out for every point.
    lacking: Callable[..., Remark] | None = None


def _price(cause: str, words: str) -> Callable[..., PriceName]:
    lacking = Phrase(cause, f"no {words} for {_WHEN}, which {{unit}} needs")
    return lambda **facts: PriceName(fill(words, spelled(facts)), partial(lacking, **facts))


PUBLISHED_PRICE = _price("no_published_price", "`{kind}` price[ at {node}]")
SPOT_PRICE = _price("no_spot_price", "`day_ahead` (where awarded) or `real_time` price at {node}")
CALL_PRICE = _price("no_call_price", "price for the `{kind}` of {plant}")
PACKAGE_PRICE = _price("no_package_price", "`{field}` in the package of {customer}")
SIDE_MEAN = _price("no_side_mean", "mean contract price of the {side} side")
ROLLING_MEAN = _price("no_rolling_mean", "rolling price, on that day or any before,")
UP_DOWN_MEAN = _price("no_up_down_mean", "up/down price or monthly auction mean")
