"""What the engine remembers of the interventions that are in force."""

from msgspec import Struct


class Controls(Struct, forbid_unknown_fields=True):
    pass
