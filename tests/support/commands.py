import subprocess
import sys

COMMAND = [sys.executable, "-m", "boundary_model"]


def command(*arguments, cwd=None):
    """Run `boundary-model` as a user would."""
    return subprocess.run(
        [*COMMAND, *map(str, arguments)], cwd=cwd, capture_output=True, encoding="utf-8", check=False
    )
