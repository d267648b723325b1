"""Child processes, which keep long work off the matching loop and out of its interpreter."""
