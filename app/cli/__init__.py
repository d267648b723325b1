"""The `wattbook` command."""
