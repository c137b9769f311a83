"""Where the GB study and the examples are installed, and what messages call their files."""

import os
import re
from pathlib import Path

STUDY_FOLDERS = ("inputs", "tracks", "case_collections")
_PACKAGE = Path(__file__).parent
EXAMPLES = _PACKAGE / "examples"
# Inside the package once installed, and at the root of a checkout.
GB_STUDY = _PACKAGE / "gb" if (_PACKAGE / "gb").is_dir() else _PACKAGE.parent

_IN_GB_STUDY = re.compile(rf"{re.escape(f'{GB_STUDY}{os.sep}')}(?=({'|'.join(STUDY_FOLDERS)})(?![\w.-]))")
_IN_EXAMPLE = re.compile(rf"{re.escape(f'{EXAMPLES}{os.sep}')}(\w+)([\\/])?")


def without_installed_paths(text: str) -> str:
    """The text, with each bundled file named as in "the bundled GB study's inputs/zones.csv".

    Where the package is installed means nothing to the reader of a result, and shows a user's name.
    """
    if text == str(GB_STUDY):
        return "the bundled GB study"
    text = _IN_GB_STUDY.sub("the bundled GB study's ", text)
    return _IN_EXAMPLE.sub(lambda found: f"the bundled {found[1]} example" + "'s " * bool(found[2]), text)
