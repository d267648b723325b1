"""Why a command is turned down.

Each cause is declared once, beside the rule that raises it. Its name and facts go into the log.
Its sentence does not, and may be reworded freely.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from events.records import Refused

CAUSES: dict[str, "Cause"] = {}


class Refusal(Exception):
    """Raised before anything has changed."""

    def __init__(self, event: Refused) -> None:
        self.event = event


@dataclass(frozen=True)
class Cause:
    code: str
    name: str
    sentence: str
    # The request's field that a form should point at.
    field: str | None = None

    def __post_init__(self) -> None:
        if CAUSES.setdefault(self.name, self) is not self:
            raise ValueError(f"Two causes are named {self.name}")

    def __call__(self, rule: str | None = None, /, **facts: object) -> Refusal:
        spelled = {name: str(value) for name, value in facts.items()}
        return Refusal(Refused(self.code, self.name, spelled, rule))


@contextmanager
def at_index(index: int) -> Iterator[None]:
    """Mark a refusal with the place, in its command's list, of the item that caused it."""
    try:
        yield
    except Refusal as refusal:
        refusal.event.index = index
        raise


def explain(refused: Refused) -> str:
    return CAUSES[refused.cause].sentence.format_map(refused.facts)
