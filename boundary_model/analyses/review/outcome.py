"""The four steps of Article 13, and the three tables of Annex Ib."""

import polars as pl

from boundary_model.analyses.review.criteria import WORSE, criteria
from boundary_model.analyses.review.indicators import payback_years
from boundary_model.analyses.review.labels import LONG_TERM, MAIN, PRESENT, SHORT_TERM
from boundary_model.analyses.review.settings import ReviewSettings

ACCEPTED, REJECTED = "accepted", "rejected"
# A change in welfare below this share of the cost of dispatch is the solver's noise.
_NOISE = 1e-7
_RANKING = {
    **{"layout": pl.String, "monetised_benefit": pl.Float64, "transition_cost": pl.Float64},
    **{"minimum_lifetime_years": pl.Float64, "decision": pl.String, "justification": pl.String},
}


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
    benefits = benefit_table(means, settings.same_within)
    figures = {row["layout"]: row for row in means.filter(sensitivity=MAIN).iter_rows(named=True)}
    ranked = benefits.filter(sensitivity=MAIN).sort("monetised_benefit", descending=True, maintain_order=True)
    assessed, ranking = [], []
    for layout, benefit in ranked.select("layout", "monetised_benefit").rows():
        others = benefits.filter(pl.col("sensitivity") != MAIN, layout=layout)
        gains = (others["monetised_benefit"] * others["material"]).to_list()
        found = criteria(figures[PRESENT], figures[layout], gains, settings)
        assessed += [(layout, *row[:3], *row.verdict) for row in found]
        worse = [row.criterion for row in found if row.verdict.performance == WORSE]
        decision, why = _decision(benefit, worse, settings.unacceptable.get(layout))
        if benefit and not benefits.filter(sensitivity=MAIN, layout=layout)["material"][0]:
            why += ". The change in welfare is too small to be material"
        cost, lifetime = settings.transition_cost.get(layout), None
        if cost is not None and decision == ACCEPTED:
            lifetime = payback_years(cost, benefit, settings.discount_rate)
            why += ". It never pays back its transition cost" * (lifetime is None)
        ranking.append((layout, benefit, cost, lifetime, decision, why))
    columns = ["layout", "article", "criterion", "effects", "performance", "justification"]
    every = pl.DataFrame(assessed, columns, orient="row")
    return {
        "table_1_ranking": pl.DataFrame(ranking, _RANKING, orient="row"),
        "table_2_short_term": _across(every.filter(effects=SHORT_TERM)),
        "table_3_long_term": _across(every.filter(effects=LONG_TERM)),
        "criteria": every,
        "benefits": benefits,
    }


def recommended(ranking: pl.DataFrame, benefits: pl.DataFrame) -> str:
    """Step 4: the acceptable layout that gains most, or else the present one."""
    material = benefits.filter("material", sensitivity=MAIN)["layout"].to_list()
    gaining = ranking.filter(pl.col("layout").is_in(material), decision=ACCEPTED)
    return str(gaining["layout"][0]) if gaining.height else PRESENT


def _decision(benefit: float, worse: list[str], ruled_out: str | None) -> tuple[str, str]:
    """Whether being worse on a criterion is unacceptable is for the authorities, and so is a setting."""
    if benefit < 0:
        return REJECTED, "Step 1: its monetised benefit is negative"
    if ruled_out is not None:
        return REJECTED, f"Step 3: {ruled_out}"
    if worse:
        return ACCEPTED, f"Step 3: subject to consultation, as it is worse on: {'; '.join(worse)}"
    return ACCEPTED, "Step 3: it is worse on no criterion that was assessed"


def _across(assessed: pl.DataFrame) -> pl.DataFrame:
    """A row for each layout, with a performance and a justification for each criterion."""
    rows: dict[str, dict[str, str]] = {}
    for layout, _, criterion, _, performance, justification in assessed.rows():
        cells = rows.setdefault(layout, {"layout": layout})
        cells |= {criterion: performance, f"{criterion}: justification": justification}
    return pl.DataFrame(list(rows.values()))
