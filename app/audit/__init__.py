"""Signing the log, proving what is in it, asking it questions, and deciding it again."""
