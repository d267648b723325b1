"""A rehearsal market with bots, to try the exchange on."""
