"""Settlement: a pure function from a month's inputs to its statements."""
