"""Notices and queries."""
