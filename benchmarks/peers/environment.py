"""Installing the peers, once, into `.peers` beside the checkout's own environment."""

import os
import shutil
import subprocess
import sys
from functools import cache
from pathlib import Path

_REQUIREMENTS = Path(__file__).with_name("requirements.txt")
_FOLDER = Path(__file__).parents[2] / ".peers"
_OLDEST = (3, 12)


@cache
def python() -> Path:
    """The peers' interpreter. It is our own wherever they can run on that."""
    base, stamp = _base_python(), _FOLDER / "installed"
    wanted = f"{base}\n{_REQUIREMENTS.read_text()}"
    interpreter = _FOLDER / "bin/python"
    if not stamp.exists() or stamp.read_text() != wanted:
        print("Installing the peers", file=sys.stderr)
        subprocess.run([base, "-m", "venv", "--clear", _FOLDER], check=True)
        install = ["-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
        subprocess.run([interpreter, *install, "--requirement", _REQUIREMENTS], check=True)
        stamp.write_text(wanted)
    version = subprocess.check_output([interpreter, "--version"], text=True)
    print(f"The peers run on {version.strip()}")
    return interpreter


def _base_python() -> str:
    if named := os.environ.get("PEER_PYTHON"):
        return named
    if sys.version_info >= _OLDEST:
        return sys.executable
    for minor in range(_OLDEST[1], _OLDEST[1] + 5):
        found = shutil.which(f"python3.{minor}")
        # A version manager leaves a stand-in on the path for versions that are not chosen.
        if found and not subprocess.run([found, "-V"], capture_output=True).returncode:
            return found
    sys.exit("matching-engine needs Python 3.12 or later. Name one in PEER_PYTHON")
