"""All that is derived from the log. Any of it can be dropped and rebuilt."""
