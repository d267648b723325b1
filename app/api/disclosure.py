"""Disclosure."""

from app.gateway.routes import Routes

routes = Routes("Disclosure")
