"""How a request reaches a handler: routes, keys, limits, problems and the OpenAPI schema."""
