"""Exporting the log, and deciding it again."""
