"""Disclosure and surveillance, as far as the engine decides them."""
