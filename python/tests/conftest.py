import subprocess
import sys
from pathlib import Path

import pytest


@pytest.fixture
def checkout():
    return Path(__file__).parents[2]


@pytest.fixture
def command():
    """Runs the installed `cornu` command."""

    def run(*arguments, status=0):
        done = subprocess.run(
            [Path(sys.executable).parent / "cornu", *arguments], check=False, capture_output=True, encoding="utf-8"
        )
        assert done.returncode == status, done.stderr
        return done.stdout

    return run
