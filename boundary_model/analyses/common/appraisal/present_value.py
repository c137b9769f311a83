"""Capital and yearly savings, as present values."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from boundary_model.analyses.common.appraisal.inputs import AppraisalSettings
from boundary_model.system import Floats
from boundary_model.system.clock import HOURS_IN_A_YEAR, is_one_year


@dataclass(frozen=True)
class Discounting:
    """A year's money counts in that year. An asset serves, and is paid for, from its year of delivery."""

    settings: AppraisalSettings
    base_year: int

    def factor(self, year: int) -> float:
        settings, years = self.settings, year - self.base_year
        early = min(years, settings.early_years)
        return float(
            (1 + settings.discount_rate) ** -early * (1 + settings.late_discount_rate) ** (early - years)
        )

    def runs_in_a_year(self, hours: int) -> float:
        """What the money of a run of so many hours is multiplied by, to stand for a year's."""
        return HOURS_IN_A_YEAR / hours if self.settings.scale_to_year and not is_one_year(hours) else 1.0

    def life(self, delivery_year: int) -> range:
        return range(delivery_year, delivery_year + self.settings.asset_life_years)

    def capital(
        self, delivery_year: int, spend_profile: Sequence[float] = (), rate: float | None = None
    ) -> float:
        """The present value of one unit of capex.

        It bears interest from when it is spent until delivery, and is then repaid in equal yearly sums.
        The first falls in the year of delivery, before any more interest has built up, so at the owner's
        cost of capital r:

            annuity = r / (1 − (1 + r)^−life) / (1 + r)
        """
        rate = self.settings.cost_of_capital if rate is None else rate
        life = self.settings.asset_life_years
        annuity = rate / (1 - (1 + rate) ** -life) / (1 + rate) if rate else 1 / life
        owed = sum(
            share * (1 + rate) ** ahead for ahead, share in enumerate(reversed(spend_profile), start=1)
        )
        return float((owed or 1.0) * annuity * sum(map(self.factor, self.life(delivery_year))))

    def blend(self, year: int, modelled: Sequence[int]) -> Floats:
        """How much each modelled year stands for this one. The last stands for all after it."""
        if not self.settings.interpolate_years:
            year = max((known for known in modelled if known <= year), default=year)
        return np.array([np.interp(year, modelled, only) for only in np.eye(len(modelled))])

    def weights(self, years: Sequence[int], modelled: Sequence[int]) -> Floats:
        """Year × modelled year: what one unit in the modelled year's result adds to the present value."""
        return np.array([self.factor(year) * self.blend(year, modelled) for year in years])
