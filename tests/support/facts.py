"""What a logged refusal may hold. The audit compares it, so no later release can reword it."""

import re

from events.codec import encode
from events.records import Refused

_VALUES = re.compile(r"(\S+(, \S+)*)?")


def prose_in(entry):
    """The facts that are no value, no list of values, and nothing that the sender wrote."""
    return [
        (event.cause, name, fact)
        for event in entry.events
        if isinstance(event, Refused)
        for name, fact in event.facts.items()
        if not _are_values(fact) and encode(fact) not in encode(entry.command)
    ]


def _are_values(fact):
    return fact != "None" and _VALUES.fullmatch(fact)
