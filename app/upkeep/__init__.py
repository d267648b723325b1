"""Work on a stored market: backup, restore, moving it, and rebuilding its projections."""
