"""The relative growth index."""

import numpy as np
import pytest

from yearclass.errors import NotEstimableError
from yearclass.estimate.growth.index import relative_growth_index


def test_smallmouth_bass_use_the_curve_of_starks_and_rodger():
    expected = [np.nan, 100 * 250 / (578 * (1 - np.exp(-0.125 * 4.67)))]
    for standard in ("smallmouth bass", (578, 0.125, -1.67)):
        np.testing.assert_allclose(relative_growth_index([0, 3], [80, 250], standard), expected)


def test_other_species_need_a_standard():
    with pytest.raises(NotEstimableError, match="No standard growth curve"):
        relative_growth_index([3], [250], "Walleye")
