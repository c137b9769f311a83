"""The flags that the commands on flow-based domains share."""

from typing import Annotated, Any

import typer


def flag(name: str, metavar: str, meaning: str) -> Any:
    return typer.Option(name, metavar=metavar, help=meaning)


START = flag("--start", "TIME", "The first period, in UTC unless it has an offset.")
END = flag("--end", "TIME", "The end, which is left out.")
Slice = Annotated[str, flag("--slice", "X,Y,Z", "The slice's two axes, and the zone that balances them.")]
