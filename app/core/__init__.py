"""The path of a command from the queue to the log, and recovery from the log."""
