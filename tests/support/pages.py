"""Names that a page or a spreadsheet might run, and a way to read a page without a browser."""

import html
import re

SCENARIO = "<i>tight"
SECOND = "</script><img src=x>"
WIND_NAME = "<b>x</b>"
GAS_NAME = "=1+1"
NORTH = "%{x} &amp; <br>"


def page_text(folder):
    """What a reader sees with scripts off."""
    source = (folder / "report.html").read_text(encoding="utf-8")
    body = source[source.index("<body>") : source.index("<script")]
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", body)).split())
