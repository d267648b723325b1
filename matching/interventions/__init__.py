"""The operator's powers over a running market."""
