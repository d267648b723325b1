"""The types of record that the log has, by their names in it."""

from typing import get_args

from events.entry import AnyCommand, AnyEvent

COMMAND_TYPES, EVENT_TYPES = (
    [each.__struct_config__.tag for each in get_args(union)] for union in (AnyCommand, AnyEvent)
)


def missing(wanted, counts):
    return [each for each in wanted if not counts[each]]
