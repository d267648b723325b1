"""Announced series: their life cycle, the security check, and objections."""
