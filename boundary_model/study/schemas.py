"""Every table of a study. These drive the checks, and the manual's column reference."""

from dataclasses import replace

from boundary_model.tables import Column, Schema


def _name(name: str, meaning: str) -> Column:
    return Column(name, "text", meaning, required=True)


def _amount(name: str, meaning: str, unit: str, required: bool = False) -> Column:
    return Column(name, "number", meaning, unit, required, minimum=0, maximum=1e9)


def _fraction(name: str, meaning: str, default: float) -> Column:
    return Column(name, "number", meaning, "fraction", default=default, minimum=0, maximum=1)


def _money(name: str, meaning: str, default: float | None = None, required: bool = False) -> Column:
    return Column(name, "number", meaning, "money/MWh", required, default, minimum=-1e7, maximum=1e7)


def _charge(name: str, meaning: str, unit: str, default: float | None) -> Column:
    return Column(name, "number", meaning, unit, default=default, minimum=0, maximum=1e7)


def _hours(name: str, meaning: str, default: float) -> Column:
    return Column(name, "number", meaning, "hours", default=default, minimum=0, maximum=168)


def _multiplier(name: str, meaning: str) -> Column:
    return Column(name, "number", meaning, "fraction", default=1, minimum=-20, maximum=20)


def _profile(name: str, meaning: str) -> Column:
    return Column(name, "text", f"{meaning} Blank is 1 in every hour.")


def _table(key: tuple[str, ...], *columns: Column) -> Schema:
    return Schema((*columns, Column("notes", "text", "Free text, which the model ignores.")), key)


_YEAR = Column(
    "year", "integer", "The year from which the row holds.", required=True, minimum=1900, maximum=2200
)
_ZONE = _name("zone", "The zone where it connects.")
_CURRENCY = Column("currency", "text", "The price's currency, if not the study's. See `exchange_rates`.")

_REPAIR = Column(
    "repair_hours",
    "number",
    "`derate`: the mean time to repair, in place of the setting.",
    "hours",
    minimum=1,
    maximum=1e5,
)

TECHNOLOGY_COLUMNS = (
    Column("fuel", "text", "A fuel of the fuel track. Blank for none."),
    Column("efficiency", "number", "Output per unit of fuel.", "fraction", default=1, above=0, maximum=1),
    _money("vom", "Variable operating cost.", 0),
    _fraction("availability", "The share of capacity that is available.", 1),
    _profile("profile", "A profile that multiplies availability, such as a load factor."),
    _fraction("must_run", "The share of the available MW that always runs.", 0),
    _fraction("forced_outage_rate", "The chance that a unit has failed. `run` uses availability alone.", 0),
    _REPAIR,
    Column(
        "unit_mw", "number", "`derate`: the most that fails at once. Blank is the whole plant.", "MW", above=0
    ),
    _multiplier("bid_multiplier", "Bid = SRMC − (1 − this) × |SRMC| + adder."),
    _multiplier("offer_multiplier", "Offer = SRMC + (this − 1) × |SRMC| + adder."),
    _money("bid_adder", "Added to the bid. Negative for plant that loses a subsidy when it stops.", 0),
    _money("offer_adder", "Added to the offer.", 0),
    Column(
        "renewable",
        "boolean",
        "Whether lost output counts as curtailment. Unless given: if it has no fuel.",
    ),
    _profile("ambient_profile", "A second profile on availability, for air or water temperature."),
    _fraction(
        "curtailment_factor", "The share of available output that is lost to causes outside the model.", 0
    ),
    _profile("must_run_profile", "Multiplies `must_run`."),
    _fraction("take_or_pay", "The share of each day's available energy that it must give, at any hours.", 0),
    Column(
        "reserve", "boolean", "Whether its headroom counts as reserve. Unless given: if it is not renewable."
    ),
    Column(
        "non_synchronous", "boolean", "Whether it counts in that share. Unless given: if it is renewable."
    ),
    Column("chp", "text", "The kind of combined heat and power.", choices=("backpressure", "extraction")),
    _amount("heat_mw", "The heat that a CHP plant must give, times `heat_profile`.", "MW"),
    _profile("heat_profile", "Multiplies `heat_mw`."),
    Column(
        "power_to_heat",
        "number",
        "The power that comes with each MW of heat.",
        "fraction",
        above=0,
        maximum=10,
    ),
    _fraction("power_loss", "Extraction: the capacity lost for each MW of heat.", 0.15),
    _charge("start_cost", "Commitment: for each MW of capacity started.", "money/MW", 0),
    _charge("cold_start_cost", "Commitment: the same, after `cold_after_hours` off.", "money/MW", None),
    _hours("cold_after_hours", "Commitment: how long off makes a start cold.", 48),
    _charge("no_load_cost", "Commitment: for each MW of capacity, for each hour on.", "money/MWh", 0),
    _fraction("min_stable", "Commitment: its lowest output while on, of capacity × availability.", 0),
    Column(
        "min_stable_efficiency",
        "number",
        "Commitment: its efficiency at that output.",
        "fraction",
        above=0,
        maximum=1,
    ),
    _hours("min_up_hours", "Commitment: the least time on.", 0),
    _hours("min_down_hours", "Commitment: the least time off.", 0),
    Column(
        "ramp_per_hour",
        "number",
        "Commitment: the most that output changes, of capacity.",
        "fraction",
        above=0,
        maximum=60,
    ),
    Column("initially_on", "boolean", "Commitment: whether it is on when the run begins.", default=False),
)
_TERMS = tuple(column for column in TECHNOLOGY_COLUMNS if column.name.startswith(("vom", "bid_", "offer_")))

INPUTS = {
    "zones": _table(
        ("zone",),
        _name("zone", "The name by which other tables refer to the zone."),
        Column("name", "text", "A longer name, for pages."),
        Column("latitude", "number", "Where to draw it.", "degrees", minimum=-90, maximum=90),
        Column("longitude", "number", "Where to draw it.", "degrees", minimum=-180, maximum=180),
        Column("market", "text", "The foreign market that it belongs to. Blank at home."),
        Column(
            "loss_factor",
            "number",
            "Multiplies the SRMC of its plant.",
            "fraction",
            default=1,
            minimum=0.5,
            maximum=2,
        ),
    ),
    "boundaries": _table(
        ("boundary",),
        _name("boundary", "The boundary's name."),
        _name("zones", "The zones inside it, joined by `|`."),
        Column(
            "defined_flow",
            "text",
            "Whether its defined direction is out of those zones or into them.",
            default="export",
            choices=("export", "import"),
        ),
        _fraction("loss_rate", "Losses, as a share of the flow.", 0),
    ),
    "technologies": _table(
        ("technology",), _name("technology", "The technology's name."), *TECHNOLOGY_COLUMNS
    ),
    "price_bands": _table(
        (),
        _name("technology", "The technology whose bid and offer terms foreign plant has in this band."),
        _money("up_to_price", "The band's highest foreign price, inclusive. Blank for the top band."),
    ),
}
OPTIONAL_INPUTS = ("price_bands",)

TRACKS = {
    "plants": _table(
        ("plant", "year"),
        _name("plant", "The plant's name."),
        _ZONE,
        _name("technology", "Its technology, which fills every blank below."),
        _YEAR,
        _amount("capacity_mw", "Capacity. 0 closes the plant.", "MW", required=True),
        *(
            replace(column, default=None, meaning="Overrides the technology's.")
            for column in TECHNOLOGY_COLUMNS
        ),
    ),
    "demand": _table(
        ("zone", "year"),
        _name("zone", "The zone."),
        _YEAR,
        _amount("peak_mw", "The highest hour's demand. Give this, `annual_twh` or both.", "MW"),
        _amount("annual_twh", "The energy of a whole year.", "TWh"),
        _profile("profile", "The shape that is scaled to meet them."),
    ),
    "fuel": _table(
        ("fuel", "year"),
        _name("fuel", "The fuel's name. The row `carbon` is the carbon price, per tonne."),
        _YEAR,
        _money("price", "Per MWh of fuel.", required=True),
        Column("co2_t_per_mwh", "number", "CO2 per MWh of fuel.", "t/MWh", default=0, minimum=-5, maximum=5),
        _profile("profile", "A profile that multiplies the price."),
        _CURRENCY,
    ),
    "boundaries": _table(
        ("boundary", "direction", "year"),
        _name("boundary", "The boundary."),
        _YEAR,
        Column(
            "direction", "text", "Which way it limits.", default="defined", choices=("defined", "reverse")
        ),
        _amount("thermal_mw", "Thermal capability. Blank does not limit.", "MW"),
        _amount("voltage_mw", "Voltage capability. Blank does not limit.", "MW"),
        _amount("stability_mw", "Stability capability. Blank does not limit.", "MW"),
        _profile("thermal_profile", "Multiplies the thermal capability."),
        _profile("voltage_profile", "Multiplies the voltage capability."),
        _profile("stability_profile", "Multiplies the stability capability."),
        _profile("outage_profile", "Multiplies the lowest of the three."),
    ),
    "interconnectors": _table(
        ("interconnector", "year"),
        _name("interconnector", "The link's name."),
        _ZONE,
        _name("market", "The market at its other end."),
        _YEAR,
        _amount("import_mw", "Capacity inwards, at the GB end.", "MW", required=True),
        _amount("export_mw", "Capacity outwards, at the GB end.", "MW", required=True),
        replace(_fraction("loss", "Losses, as a share of the flow.", 0), maximum=0.5),
        _fraction("availability", "The share of capacity that is available.", 0.95),
        _REPAIR,
    ),
    "markets": _table(
        ("market", "year"),
        _name("market", "The foreign market's name."),
        _YEAR,
        _money("price", "Its price.", required=True),
        _profile("profile", "A profile that multiplies the price."),
        _CURRENCY,
    ),
    "storage": _table(
        ("storage", "year"),
        _name("storage", "The store's name."),
        _ZONE,
        _YEAR,
        _amount("power_mw", "The most that it takes in or gives out. 0 closes it.", "MW", required=True),
        _amount("energy_mwh", "What it can give out from full.", "MWh", required=True),
        Column(
            "efficiency", "number", "Round trip, applied on charging.", "fraction", True, above=0, maximum=1
        ),
        replace(
            _money("move_cost", "What the operator pays for each MWh of change, up or down.", 10), minimum=0
        ),
    ),
    "hydro": _table(
        ("reservoir", "year"),
        _name("reservoir", "The reservoir's name."),
        _ZONE,
        _YEAR,
        _amount("power_mw", "Its turbines. 0 closes it.", "MW", required=True),
        _amount("energy_mwh", "What it holds when full. 0 is run of river.", "MWh", required=True),
        _amount("inflow_mw", "Its inflow, times `inflow_profile`.", "MW", required=True),
        _profile("inflow_profile", "Multiplies `inflow_mw`, so a wet year's has a higher mean."),
        replace(
            _amount("min_release_mw", "The least that must leave it, as output or spill.", "MW"), default=0
        ),
        _amount("max_release_mw", "The most that may leave it, unless it overflows.", "MW"),
        _fraction("start_level", "How full it is when the run begins.", 0.5),
        _fraction("availability", "The share of its turbines that is available.", 1),
        _profile("profile", "Multiplies availability."),
        *_TERMS,
    ),
    "flexibility": _table(
        ("flexibility", "year"),
        _name("flexibility", "The flexible demand's name."),
        _ZONE,
        _YEAR,
        Column(
            "kind",
            "text",
            "Turned down at a price; moved within the day; or falling as the price rises.",
            required=True,
            choices=("response", "shift", "elastic"),
        ),
        _amount("capacity_mw", "The most by which demand changes. 0 closes it.", "MW", required=True),
        replace(
            _money("price", "Paid for each MWh turned down or moved. Elastic demand starts to fall here.", 0),
            minimum=0,
        ),
        _money("top_price", "The price by which elastic demand has fallen in full."),
        Column(
            "hours_per_day",
            "number",
            "The most use in a day, in hours at full capacity.",
            "hours",
            minimum=0,
            maximum=24,
        ),
        _amount("mwh_per_day", "The most energy turned down or moved in a day.", "MWh"),
        _profile("profile", "Multiplies the capacity."),
    ),
}
REQUIRED_TRACKS = ("plants", "demand", "fuel", "boundaries")

_CANDIDATE_COLUMNS = (
    Column("capacity_mw", "number", "Its capacity, each way for a link.", "MW", True, above=0, maximum=1e9),
    Column("capex", "number", "Its capital cost.", "money", required=True, minimum=0),
    replace(_YEAR, name="earliest_year", meaning="The first year in which it could be in service."),
    Column(
        "cost_of_capital",
        "number",
        "Its owner's, in place of the setting.",
        "fraction",
        minimum=0,
        maximum=0.5,
    ),
    Column("description", "text", "Shown with the results."),
)

# Tables in `inputs/` that only one analysis reads.
ANALYSIS_INPUTS = {
    "options": _table(
        ("option",),
        _name("option", "The reinforcement's name."),
        Column("capex", "number", "Its capital cost.", "money", required=True, minimum=0),
        replace(_YEAR, name="earliest_year", meaning="The first year in which it could be in service."),
        Column(
            "spend_profile",
            "text",
            "Shares of capex in the years before delivery, first to last: `0.2|0.5|0.3`.",
        ),
        Column(
            "delay_cost",
            "number",
            "Paid once, now, if it is built later than it could be.",
            "money",
            default=0,
            minimum=0,
        ),
        Column("under_way", "boolean", "Whether work has begun.", default=False),
        Column("requires", "text", "Options that must be in service no later, joined by `|`."),
        Column("excludes", "text", "Options that cannot be built as well, joined by `|`."),
        Column(
            "cost_of_capital",
            "number",
            "Its owner's, in place of the setting.",
            "fraction",
            minimum=0,
            maximum=0.5,
        ),
        Column(
            "outage_years",
            "integer",
            "How long its outages last, up to delivery.",
            default=1,
            minimum=0,
            maximum=20,
        ),
        replace(
            _YEAR,
            name="in_tracks_from",
            required=False,
            meaning="The year from which the boundary tracks already count it. Its uplift "
            "is taken out of them.",
        ),
        Column("description", "text", "Shown with the results."),
    ),
    "option_uplifts": _table(
        ("option", "boundary", "direction", "kind"),
        _name("option", "The reinforcement."),
        _name("boundary", "A boundary that it changes."),
        Column(
            "uplift_mw",
            "number",
            "Added to the capability, before its profile.",
            "MW",
            True,
            minimum=-1e9,
            maximum=1e9,
        ),
        Column("direction", "text", "Which way.", default="defined", choices=("defined", "reverse")),
        Column(
            "kind",
            "text",
            "Which capability.",
            default="all",
            choices=("all", "thermal", "voltage", "stability"),
        ),
        replace(
            _amount("outage_mw", "Taken off the same capability while it is being built.", "MW"), default=0
        ),
    ),
    "connections": _table(
        ("connection", "zone"),
        _name("connection", "The plant or link. Rows with one name are compared with each other."),
        _name("zone", "A zone where it could connect."),
        *_CANDIDATE_COLUMNS,
        Column("technology", "text", "For a plant: its technology."),
        Column("market", "text", "For a link: the market at its other end."),
        Column(
            "loss",
            "number",
            "For a link: losses, as a share of the flow.",
            "fraction",
            minimum=0,
            maximum=0.5,
        ),
        *(
            replace(column, default=None, meaning="Overrides the technology's.")
            for column in TECHNOLOGY_COLUMNS
        ),
    ),
    "sensitivities": _table(
        (),
        _name("sensitivity", "Its name. Rows with one name apply together."),
        Column(
            "quantity",
            "text",
            "Demand, available plant, reservoirs' inflow or starting level, or what modelled "
            "neighbours can import from fixed-price markets.",
            required=True,
            choices=("demand", "plant", "inflow", "start_level", "outside_imports"),
        ),
        Column("factor", "number", "Multiplies it.", "fraction", True, minimum=0, maximum=5),
        Column("market", "text", "Only in this market, home or foreign. Blank for all."),
        Column("technology", "text", "Only plant of this technology. Blank for all."),
        Column("months", "text", "Only in these months, joined by `|`: `12|1|2`. Blank for all."),
        Column("description", "text", "Shown with the results."),
    ),
    "link_blocks": _table(
        ("block",),
        _name("block", "The name of a block of interconnection."),
        _name("market", "The market at its other end."),
        _ZONE,
        *_CANDIDATE_COLUMNS,
        replace(_fraction("loss", "Losses, as a share of the flow.", 0), maximum=0.5),
        _fraction("availability", "The share of capacity that is available.", 0.95),
        Column("most_blocks", "integer", "How many may be built.", default=1, minimum=0, maximum=100),
    ),
}
