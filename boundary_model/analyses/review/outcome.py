"""The four steps of Article 13, and the three tables of Annex Ib."""

from typing import Any

import numpy as np
import polars as pl

from boundary_model.analyses.review.criteria import WORSE, criteria
from boundary_model.analyses.review.inputs import ReviewSettings
from boundary_model.analyses.review.outputs import LONG_TERM, MAIN, PRESENT, SHORT_TERM, ReviewResults

ACCEPTED = "accepted"
REJECTED = "rejected"
# A change in welfare below this share of the cost of dispatch is the solver's noise.
_NOISE = 1e-7


def benefit_table(means: pl.DataFrame, same_within: float) -> pl.DataFrame:
    """Step 1: each alternative's yearly gain over the present zones, and the parts that add up to it.

    A gain is `material` unless it is as small, against the costs that zones can change, as what tied bids do.
    """

    def change(column: str) -> pl.Expr:
        return pl.col(column) - pl.col(column).filter(pl.col("layout") == PRESENT).first().over("sensitivity")

    at_stake = (pl.col("market_welfare") - pl.col("welfare")).abs()
    real = change("welfare").abs() > _NOISE * pl.col("market_cost").abs()
    return means.select(
        "sensitivity",
        "layout",
        pl.when(real).then(change("welfare")).otherwise(0.0).alias("monetised_benefit"),
        *map(change, ("consumer_surplus", "producer_surplus", "congestion_revenue")),
        remedial_saving=0 - change("remedial_cost"),
        availability_saving=0 - change("availability_cost"),
        material=real & (change("welfare").abs() > same_within * at_stake),
    ).filter(pl.col("layout") != PRESENT)


def outcome_tables(means: pl.DataFrame, settings: ReviewSettings) -> dict[str, pl.DataFrame]:
    """Steps 1 to 3, from the table `indicators`: each alternative's benefit, grades and decision."""
    benefits = benefit_table(means, settings.same_within)
    figures = {row["layout"]: row for row in means.filter(sensitivity=MAIN).rows(named=True)}
    ranked = benefits.filter(sensitivity=MAIN).sort("monetised_benefit", descending=True, maintain_order=True)
    assessed = []
    ranking = []
    for gain in ranked.rows(named=True):
        layout = gain["layout"]
        others = benefits.filter(pl.col("sensitivity") != MAIN, layout=layout)
        gains = (others["monetised_benefit"] * others["material"]).to_list()
        graded = criteria(figures[PRESENT], figures[layout], gains, settings)
        assessed += [row | {"layout": layout} for row in graded]
        worse = [row["criterion"] for row in graded if row["performance"] == WORSE]
        ranking.append(_ranking_row(layout, gain["monetised_benefit"], gain["material"], worse, settings))
    return {
        "table_1_ranking": ReviewResults.table_1_ranking.frame(ranking),
        "table_2_short_term": _across(assessed, SHORT_TERM),
        "table_3_long_term": _across(assessed, LONG_TERM),
        "criteria": ReviewResults.criteria.frame(assessed),
        "benefits": benefits,
    }


def recommended(ranking: pl.DataFrame, benefits: pl.DataFrame) -> str:
    """Step 4: the acceptable layout that gains most, or else the present one."""
    material = benefits.filter("material", sensitivity=MAIN)["layout"].to_list()
    gaining = ranking.filter(pl.col("layout").is_in(material), decision=ACCEPTED)
    return str(gaining["layout"][0]) if gaining.height else PRESENT


def _ranking_row(
    layout: str, benefit: float, material: bool, worse: list[str], settings: ReviewSettings
) -> dict[str, Any]:
    """An alternative's row of Table I. `worse` are the criteria on which it is worse than the present zones.

    Whether that is unacceptable is for the authorities to say, and so is a setting.
    """
    accepted = benefit >= 0 and layout not in settings.unacceptable
    if benefit < 0:
        why = "Step 1: its monetised benefit is negative"
    elif not accepted:
        why = f"Step 3: {settings.unacceptable[layout]}"
    elif worse:
        why = f"Step 3: subject to consultation, as it is worse on: {'; '.join(worse)}"
    else:
        why = "Step 3: it is worse on no criterion that was assessed"
    if benefit and not material:
        why += ". The change in welfare is too small to be material"
    cost = settings.transition_cost.get(layout)
    row = {"layout": layout, "monetised_benefit": benefit, "transition_cost": cost}
    if cost is not None and accepted:
        row["minimum_lifetime_years"] = payback_years(cost, benefit, settings.discount_rate)
        if row["minimum_lifetime_years"] is None:
            why += ". It never pays back its transition cost"
    return row | {"decision": ACCEPTED if accepted else REJECTED, "justification": why}


def payback_years(cost: float, yearly_benefit: float, rate: float) -> float | None:
    """The n at which benefit × (1 − (1 + rate)^−n) / rate = cost. None if it never pays back."""
    if yearly_benefit <= 0 or cost * rate >= yearly_benefit:
        return None
    return float(-np.log1p(-cost * rate / yearly_benefit) / np.log1p(rate)) if rate else cost / yearly_benefit


def _across(assessed: list[dict[str, str]], effects: str) -> pl.DataFrame:
    """Table II or III: a row for each layout, with a performance and a justification for each criterion."""
    rows: dict[str, dict[str, str]] = {}
    for row in assessed:
        if row["effects"] == effects:
            cells = rows.setdefault(row["layout"], {"layout": row["layout"]})
            cells[row["criterion"]] = row["performance"]
            cells[f"{row['criterion']}: justification"] = row["justification"]
    return pl.DataFrame(list(rows.values()))
