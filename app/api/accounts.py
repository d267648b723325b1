"""Accounts."""

from app.gateway.routes import Routes

routes = Routes("Accounts")
