import numpy as np
import pytest

from boundary_model.analyses.review.remedial import representative_days


@pytest.mark.parametrize("rounding", [-1e-9, 0, 1e-9])
def test_the_first_of_two_equally_typical_days_stands_for_both(rounding):
    overload_mw = np.repeat([[10.1 + rounding], [12.3], [90]], 24, axis=0)
    assert representative_days(overload_mw, 2).tolist() == [0, 0, 2]
