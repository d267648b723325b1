"""The rulebook's parameters for surveillance and disclosure."""

from events.sections import Section


class OversightRules(Section, kw_only=True):
    pass
