"""What the engine remembers of accounts, beside their grants."""

from msgspec import Struct


class Access(Struct, forbid_unknown_fields=True):
    pass
