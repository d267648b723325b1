"""The log's vocabulary: value types, commands, events, their encoding, and their store."""
