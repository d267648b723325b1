"""Files that appear whole or not at all, and that outlast a loss of power."""

import os
import tempfile
from pathlib import Path


def write_durably(path: Path, text: str, *, replacing: bool = True) -> None:
    """The file, and any folder made for it, is its owner's alone."""
    path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    descriptor, draft = tempfile.mkstemp(dir=path.parent, prefix=f".{path.name}.")
    try:
        with os.fdopen(descriptor, "wb") as file:
            file.write(text.encode())
        publish(Path(draft), path, replacing=replacing)
    finally:
        Path(draft).unlink(missing_ok=True)


def publish(draft: Path, path: Path, *, replacing: bool = True) -> None:
    """Give a finished file its name. Without `replacing`, the draft keeps its own as well."""
    _flush(draft)
    (os.replace if replacing else os.link)(draft, path)
    _flush(path.parent)


def _flush(path: Path) -> None:
    descriptor = os.open(path, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)
