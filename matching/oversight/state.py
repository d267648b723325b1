"""What the engine remembers of notices, queries and alerts."""

from msgspec import Struct


class Oversight(Struct, forbid_unknown_fields=True):
    pass
