"""Interventions."""

from app.gateway.routes import Routes

routes = Routes("Interventions")
