"""People's accounts: passwords, second factors and sessions, kept beside the log."""
