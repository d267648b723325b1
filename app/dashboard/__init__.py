"""Serving the dashboard. Its source is in `dashboard/`, and is built into `built/` here."""
