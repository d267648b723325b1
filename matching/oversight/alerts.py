"""Answering alerts."""
