"""Fetch rows from the API of JAO's publication tool, a day and a page at a time."""

import json
import time
from collections.abc import Callable, Iterator
from datetime import datetime, timedelta
from http.client import HTTPException
from typing import Any
from urllib.error import HTTPError
from urllib.parse import urlencode
from urllib.request import urlopen

from boundary_model.faults import refusal
from boundary_model.importers.jao.records import rejection

PAGE_ROWS = 5000
_SECONDS_APART = 0.61  # JAO allows 100 requests a minute
_TRIES = 5
_DAY = timedelta(days=1)


class _BadRequestError(Exception):
    """The server answered HTTP 400."""


class Client:
    """A client of one of JAO's endpoints, at `url`. `wait` sleeps for so many seconds."""

    def __init__(self, url: str, wait: Callable[[float], None] = time.sleep) -> None:
        if not url.lower().startswith(("http://", "https://")):
            raise refusal("--url", f"'{url}' must begin with http:// or https://")
        self._url = url
        self._wait = wait
        self._last_request_s = -float("inf")

    def rows(self, start: datetime, end: datetime, only: dict[str, Any]) -> Iterator[dict[str, Any]]:
        """The rows from `start` up to but not including `end`. `only` is the API's filter."""
        while start < end:
            yield from self._window(start, min(start + _DAY, end), only)
            start += _DAY

    def _window(self, start: datetime, end: datetime, only: dict[str, Any]) -> list[dict[str, Any]]:
        """The rows of a day or less, page by page. A range that is refused is fetched in halves."""
        query = {"FromUtc": f"{start:%Y-%m-%dT%H:%M:%S}.000Z", "ToUtc": f"{end:%Y-%m-%dT%H:%M:%S}.000Z"}
        query |= {"Filter": json.dumps(only)} if only else {}
        rows: list[dict[str, Any]] = []
        totals = set()
        try:
            while True:
                reply = self._get(query | {"Skip": len(rows), "Take": PAGE_ROWS})
                if rows and reply["data"][:1] == rows[:1]:
                    raise refusal(self._url, "the server sent the first page again; nothing was written")
                rows += reply["data"]
                totals.add(total := reply.get("totalRowsWithFilter"))
                if len(totals) > 1 or (isinstance(total, int) and len(rows) < total and not reply["data"]):
                    raise refusal(self._url, f"the rows from {start:%Y-%m-%d} changed or ran out; try again")
                if not isinstance(total, int) or len(rows) >= total:
                    break
        except _BadRequestError as error:
            # A range that crosses a change of the clocks can be refused, though its parts are not.
            if (hours := (end - start) // timedelta(hours=1)) < 2:
                raise refusal(
                    self._url, f"the request from {query['FromUtc']} was refused: {error}"
                ) from None
            middle = start + timedelta(hours=hours // 2)
            return self._window(start, middle, only) + self._window(middle, end, only)
        # Were the server to count the end as inside, that period would come twice.
        return [row for row in rows if not str(row.get("dateTimeUtc")).startswith(f"{end:%Y-%m-%dT%H:%M:%S}")]

    def _get(self, query: dict[str, Any]) -> dict[str, Any]:
        """One reply, at a pace that JAO allows, with retries after a failure that may pass."""
        pause_s = 0.0
        why = ""
        for attempt in range(_TRIES):
            self._wait(max(pause_s, self._last_request_s + _SECONDS_APART - time.monotonic(), 0))
            self._last_request_s = time.monotonic()
            pause_s = 2.0**attempt
            try:
                with urlopen(f"{self._url}?{urlencode(query)}", timeout=120) as response:
                    return self._checked(response.read())
            except HTTPError as error:
                why = f"HTTP {error.code}"
                after = error.headers.get("Retry-After", "")
                error.close()
                if error.code == 400:
                    raise _BadRequestError(why) from None
                if error.code == 429:
                    pause_s = min(int(after), 600) if after.isdecimal() else 60
                elif error.code < 500:
                    raise refusal(self._url, f"the server answered {why}") from None
            except (OSError, HTTPException) as error:
                why = str(getattr(error, "reason", error))
        raise refusal(self._url, f"no answer after {_TRIES} tries ({why}); nothing was written")

    def _checked(self, body: bytes) -> dict[str, Any]:
        """The reply as JSON. Raises InputError unless it holds a list of rows."""
        try:
            reply = json.loads(body)
        except ValueError:
            raise refusal(self._url, "the reply is not JSON") from None
        if why := rejection(reply):
            raise refusal(self._url, f"JAO rejected the request: {why}")
        rows = reply.get("data") if isinstance(reply, dict) else None
        if not isinstance(rows, list) or not all(isinstance(row, dict) for row in rows):
            raise refusal(self._url, "the reply has no list of rows under `data`")
        return reply
