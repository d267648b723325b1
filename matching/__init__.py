"""All that decides. Nothing here reads a clock, a disk or a network while it does."""
