"""Capital and yearly savings, as present values."""

from collections.abc import Sequence
from dataclasses import dataclass

from boundary_model.analyses.common.appraisal.inputs import AppraisalSettings


@dataclass(frozen=True)
class Discounting:
    """The rates and the base year that turn money in any year into a present value."""

    settings: AppraisalSettings
    base_year: int

    def factor(self, year: int) -> float:
        """The present value of one unit of money in this year."""
        early_years = min(year - self.base_year, self.settings.early_years)
        late_years = year - self.base_year - early_years
        early = (1 + self.settings.discount_rate) ** -early_years
        return float(early * (1 + self.settings.late_discount_rate) ** -late_years)

    def life(self, delivery_year: int) -> range:
        """The years in which an asset serves, and is paid for."""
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
