"""Surveillance."""

from app.gateway.routes import Routes

routes = Routes("Surveillance")
