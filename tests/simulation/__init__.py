"""A seeded simulation of a market's server, with its clients, its crashes and its store's faults.

The sequencer, the engine, recovery, the projector and the SQLite store are the real ones. Time,
threads and chance are not, so a seed gives the same run, and the same log, every time.
"""
