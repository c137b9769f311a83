"""Download a flow-based domain, or another of JAO's publications."""

import json
import re
from datetime import datetime
from pathlib import Path

from boundary_model.faults import refusal, unknown
from boundary_model.importers.jao.download import Client
from boundary_model.importers.jao.times import moment
from boundary_model.tables.write import replacing

_ADDRESSES = {region: f"https://publicationtool.jao.eu/{region}/api/data" for region in ("nordic", "core")}
_NON_REDUNDANT = {"nordic": "NonRedundant", "core": "Presolved"}


def download(
    region: str,
    start: datetime | str,
    end: datetime | str,
    out: Path | str,
    *,
    publication: str = "finalComputation",
    non_redundant: bool = False,
    url: str | None = None,
) -> int:
    """Download one of JAO's publications into a JSON file, which appears whole or not at all.

    Args:
        region: "nordic" or "core".
        start: The first period, in UTC unless it has an offset.
        end: The end, which is left out.
        out: The file to write. It must not exist.
        publication: The API's endpoint.
        non_redundant: Whether to leave out redundant rows.
        url: The API's address, if not JAO's own.

    Returns:
        How many rows were written.

    Raises:
        InputError: An argument is at fault, the server cannot be reached or refuses, or there are no rows.
    """
    region = region.lower()
    out = Path(out)
    first = moment(start, "--start")
    last = moment(end, "--end")
    if region not in _ADDRESSES:
        raise refusal("REGION", unknown("region", region, _ADDRESSES))
    if not re.fullmatch(r"[A-Za-z0-9]+", publication):
        raise refusal("--publication", f"'{publication}' is not a name such as finalComputation")
    if last <= first:
        raise refusal("--end", "must be later than --start")
    if out.exists():
        raise refusal(out, "already exists, and would be overwritten; choose another name")
    client = Client(f"{(_ADDRESSES[region] if url is None else url).rstrip('/')}/{publication}")
    count = 0
    with replacing(out) as draft, draft.open("w", encoding="utf-8") as file:
        file.write('{"data": [')
        rows = client.rows(first, last, {_NON_REDUNDANT[region]: True} if non_redundant else {})
        for count, row in enumerate(rows, 1):
            file.write(f"{',' * (count > 1)}\n{json.dumps(row)}")
        file.write("\n]}\n")
        if not count:
            raise refusal("--start", "nothing is published for these times")
    return count
