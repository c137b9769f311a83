"""The flags that the commands on flow-based domains share."""

from typing import Annotated

from boundary_model.cli.options import flag

START = flag("--start", "TIME", "The first period, in UTC unless it has an offset.")
END = flag("--end", "TIME", "The end, which is left out.")
Slice = Annotated[str, flag("--slice", "X,Y,Z", "The slice's two axes, and the zone that balances them.")]
