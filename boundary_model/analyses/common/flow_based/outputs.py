"""The result columns that `domain` and `couple` both have."""

from boundary_model.results.schema import number, text

ELEMENT = (
    text("name", "The critical network element.", label="Element"),
    text("contingency", "The outage after which it is monitored, if any."),
    text("direction", "Its direction, as the file gives it."),
)
KIND = text(
    "kind", "`branch`, `allocation` or `equality`; or `border` or `net position`, which only monitor."
)
ELEMENT_ZONES = (
    text("from_zone", "The zone where the element starts, if the file says."),
    text("to_zone", "The zone where it ends, if the file says."),
)
RAM = number("ram_mw", "Its remaining available margin, as it is used.", "MW", "RAM")
LOADING = (
    number("flow_mw", "PTDFs × net positions, plus F0 where the file gives it.", "MW"),
    number("margin_mw", "RAM less PTDFs × net positions.", "MW"),
    number("overload_mw", "How far that is below zero, on an element that limits trade.", "MW"),
)
SLICE = (
    text("x_zone", "The zone whose net position is across."),
    text("y_zone", "The zone whose net position is up."),
    text("balancing_zone", "The zone that balances those two. The others stay at the point."),
    text("edge", "The element whose edge starts at this corner."),
    number("x_mw", "The corner's net position of `x_zone`.", "MW"),
    number("y_mw", "The corner's net position of `y_zone`.", "MW"),
    number("point_x_mw", "The net position of `x_zone` at the point through which the domain is cut.", "MW"),
    number("point_y_mw", "That of `y_zone`.", "MW"),
)
