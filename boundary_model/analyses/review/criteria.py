"""Each criterion of Article 15, for one alternative against the present zones."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from boundary_model.analyses.review.inputs import ReviewSettings
from boundary_model.analyses.review.outputs import LONG_TERM, SHORT_TERM

BETTER = "better"
SAME = "same"
WORSE = "worse"
NOT_ASSESSED = "not assessed"
MONETISED = "monetised"
_NOISE = 1e-6
_OPPOSITE = {BETTER: WORSE, WORSE: BETTER}

Figures = Mapping[str, Any]


class Verdict(NamedTuple):
    """A grade against the present zones, and the figures behind it."""

    performance: str
    justification: str


def together(*verdicts: Verdict) -> Verdict:
    """One verdict from several: better if some are and none is worse, and the reverse. Otherwise the same."""
    found = {verdict.performance for verdict in verdicts} - {SAME}
    performance = NOT_ASSESSED if NOT_ASSESSED in found else found.pop() if len(found) == 1 else SAME
    return Verdict(performance, "; ".join(verdict.justification for verdict in verdicts))


def _from(verdict: Verdict, name: str) -> Verdict:
    """The same grade, justified by the `name` of the criterion that it is derived from."""
    return Verdict(verdict.performance, f"{name}: {verdict.performance}")


def criteria(
    present: Figures, other: Figures, gains: list[float], settings: ReviewSettings
) -> list[dict[str, str]]:
    """A row of the table `criteria` for each criterion.

    `present` and `other` are the two layouts' indicators, and `gains` the change in welfare in each
    sensitivity. `effects` says which table of Annex Ib shows the criterion, if any.
    """
    present, other = (
        {**figures, "violations": figures["violations_intact"] + figures["violations_outage"]}
        for figures in (present, other)
    )
    # The present zones' prices are judged over the same areas as the new ones.
    present["price_accuracy"] = other["present_price_accuracy"]

    def compare(
        column: str, label: str, form: str, *, more_is_better: bool = False, lacking: str = ""
    ) -> Verdict:
        """The verdict on one indicator. `lacking` says why, if it has no value."""
        before, after = present[column], other[column]
        if before is None or after is None:
            return Verdict(NOT_ASSESSED, lacking)
        same = abs(after - before) <= settings.same_within * max(abs(before), abs(after)) + _NOISE
        performance = SAME if same else BETTER if (after > before) == more_is_better else WORSE
        return Verdict(performance, f"{label} {after:{form}} against {before:{form}}")

    security = together(
        compare("violations", "violations", ",.0f"),
        compare("congestion_index_mw", "congestion index", ",.0f"),
    )
    supply = together(compare("lole_hours", "LOLE", ",.1f"), compare("eens_mwh", "EENS", ",.1f"))
    given = settings.liquidity.get(other["layout"])
    liquidity = Verdict(given, "as given") if given else Verdict(NOT_ASSESSED, "needs the setting liquidity")
    wholesale = compare("hhi", "HHI", ",.0f", lacking="needs the generators' owners")
    if other["rsi"] is not None and present["rsi"] is not None:
        wholesale = together(wholesale, compare("rsi", "RSI", ".2f", more_is_better=True))
    redispatch = Verdict(_OPPOSITE.get(wholesale.performance, wholesale.performance), wholesale.justification)
    accuracy = compare(
        "price_accuracy",
        "correlation with nodal prices",
        ".3f",
        more_is_better=True,
        lacking="a price never moves",
    )
    missed = compare("missed_congestion_share", "hours of missed congestion", ".1%")
    signals = together(_from(accuracy, "accuracy of prices"), missed)
    investment = together(_from(accuracy, "accuracy of prices"), _from(signals, "signals for building"))
    on_borders = compare(
        "border_congestion_share", "market congestion on borders", ".1%", more_is_better=True
    )
    location = missed if on_borders.performance == NOT_ASSESSED else together(missed, on_borders)
    loops = together(
        compare("loop_flow_share", "loop flows on congested branches", ".1%"),
        compare("large_loop_flows", "branch-hours above the threshold", ",.0f"),
    )
    competition = together(_from(liquidity, "liquidity"), _from(wholesale, "concentration"))
    access = compare(
        "ptdf_spread", "spread of PTDFs", ".4f", lacking="needs CNECs between zones in both layouts"
    )
    in_welfare = Verdict(MONETISED, "part of economic efficiency")
    cost = settings.transition_cost.get(other["layout"])
    transition = (
        Verdict(NOT_ASSESSED, "needs the setting transition_cost")
        if cost is None
        else Verdict(MONETISED, f"{cost:,.0f}, in the minimum lifetime")
    )
    efficiency = Verdict(MONETISED, f"welfare changes by {other['welfare'] - present['welfare']:,.0f} a year")
    renewable = compare("renewable_mwh", "MWh", ",.0f", more_is_better=True)
    rows = (
        ("15.1", "Operational security", SHORT_TERM, security),
        ("15.2", "Security of supply", "", Verdict(MONETISED, supply.justification)),
        ("15.3", "Uncertainty in capacity calculation", "", in_welfare),
        ("15.4", "Economic efficiency", "", efficiency),
        ("15.5", "Firmness costs", "", in_welfare),
        ("15.6", "Market liquidity and transaction costs", SHORT_TERM, liquidity),
        ("15.7", "Market power in wholesale markets", SHORT_TERM, wholesale),
        ("15.7", "Market power in re-dispatch", SHORT_TERM, redispatch),
        ("15.8", "Short-term competition", SHORT_TERM, competition),
        ("15.8", "Long-term competition", LONG_TERM, investment),
        ("15.8", "Competition for cross-zonal capacity", LONG_TERM, access),
        ("15.9", "Price signals for building infrastructure", LONG_TERM, signals),
        ("15.10", "Accuracy and robustness of price signals", LONG_TERM, accuracy),
        ("15.11", "Transition costs", "", transition),
        ("15.12", "Infrastructure cost", LONG_TERM, investment),
        ("15.13", "Market outcomes against corrective measures", "", in_welfare),
        ("15.14", "Adverse effects of internal transactions", SHORT_TERM, loops),
        ("15.15", "Balancing mechanisms", "", Verdict(SAME, "not modelled, as Article 15.15 allows")),
        ("15.15", "Imbalance settlement", LONG_TERM, _from(accuracy, "accuracy of prices")),
        ("15.16", "Stability and robustness over time", LONG_TERM, _stability(gains)),
        ("15.17", "Consistency across time frames", "", Verdict(SAME, "a regulatory requirement")),
        ("15.18", "Assignment of units to zones", "", Verdict(SAME, "each bus lies in one zone")),
        ("15.19", "Location and frequency of congestion", LONG_TERM, location),
        ("15.20", "Short-term effects on CO2 emissions", SHORT_TERM, compare("co2_t", "tonnes", ",.0f")),
        ("15.21", "Short-term effects on renewable energy", SHORT_TERM, renewable),
        ("15.22", "Long-term effects on low-carbon investment", LONG_TERM, investment),
    )
    return [
        {"article": article, "criterion": name, "effects": effects, **verdict._asdict()}
        for article, name, effects, verdict in rows
    ]


def _stability(gains: list[float]) -> Verdict:
    """Better if welfare rises in most sensitivities, and worse if it falls in most."""
    if not gains:
        return Verdict(NOT_ASSESSED, "needs the setting sensitivities")
    up = sum(gain > 0 for gain in gains)
    down = sum(gain < 0 for gain in gains)
    performance = BETTER if 2 * up > len(gains) else WORSE if 2 * down > len(gains) else SAME
    return Verdict(performance, f"welfare rises in {up} and falls in {down} of {len(gains)} sensitivities")
