"""The running exchange: gateway, sequencer, feeds, files and the command line."""
