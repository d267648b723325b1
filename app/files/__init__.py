"""Reading the files that people have, and writing those that they download."""
