"""Other order books, in an environment of their own. None is a dependency of Wattbook."""
