"""Writing cells that a spreadsheet will not run."""


def as_text(text: str) -> str:
    """Someone's text in a CSV cell. A leading apostrophe stops Excel reading it as a formula."""
    return f"'{text}" if text.startswith(("=", "+", "-", "@", "\t", "\r")) else text
