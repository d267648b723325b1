"""Who may record settlement's inputs and issue its statements. The sums are in `projections`."""
