"""Tiny nodal grids, whose answers can be worked out on paper."""

# Three equal branches. Of each MW sent from one bus to another, 2/3 goes directly and 1/3 round the loop.
LOOP = {
    "buses": "bus,zone\nA,all\nB,all\nC,all",
    "branches": "branch,from_bus,to_bus,x,rating_mw\nAB,A,B,0.1,1000\nAC,A,C,0.1,80\nBC,B,C,0.1,1000",
    "generators": (
        "generator,bus,capacity_mw,cost,co2_t_per_mwh,renewable,owner\n"
        "cheap,A,300,10,0,true,One\ndear,B,300,40,0.5,false,Two"
    ),
    "loads": "load,bus,demand_mw\ntown,C,150",
}

# Cheap power at N, behind a 100 MW line. S has the demand and the dear plant.
PAIR = {
    "buses": "bus,zone\nN,all\nS,all",
    "branches": "branch,from_bus,to_bus,x,rating_mw\nNS,N,S,0.1,100",
    "generators": (
        "generator,bus,capacity_mw,cost,co2_t_per_mwh,renewable,owner\n"
        "cheap,N,300,10,0,true,One\ndear,S,300,50,0.5,false,Two"
    ),
    "loads": "load,bus,demand_mw\ntown,S,250",
    "layouts": "layout,bus,zone\nsplit,N,north\nsplit,S,south",
}

# PAIR with two more buses, and ways in which those can be joined to no generator or load.
ISLAND_BUSES = PAIR["buses"] + "\nA,off\nX,off"
LINKS = "link,from_bus,to_bus,capacity_mw\n"
EMPTY_ISLANDS = {
    "unconnected": {},
    "joined by a link": {"hvdc": LINKS + "AX,A,X,100"},
    "joined by a line": {"branches": PAIR["branches"] + "\nAX,A,X,0.1,100"},
    "behind a link of 0 MW": {"hvdc": LINKS + "AX,A,X,100\nSA,S,A,0"},
    "with assets of 0 MW": {
        "hvdc": LINKS + "AX,A,X,100",
        "loads": PAIR["loads"] + "\nshut,A,0",
        "generators": PAIR["generators"] + "\ncondenser,X,0,99,0,false,One",
    },
}

# The settings of the notebook on PyPSA's SciGRID example.
UPRATED = ("316", "527", "602")
NOON = {"first_hour": 12, "hours": 1, "rating_scale": {"line": 0.7}, "ratings": dict.fromkeys(UPRATED, 1715)}


def write_grid(folder, tables, **changes):
    for name, text in (tables | changes).items():
        path = folder / "grid" / f"{name}.csv"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text + "\n", encoding="utf-8")
    return folder / "grid"


def column(frame, key, value):
    return dict(frame.select(key, value).rows())
