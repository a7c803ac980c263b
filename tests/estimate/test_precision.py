"""Reader precision and tests of symmetry."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from yearclass.errors import InputError, NotEstimableError
from yearclass.estimate.precision import age_bias, consensus_age, reader_precision, symmetry_tests

PAIRS = [("StripedBass4.csv", "reader1 vs reader2"), ("WalleyePS.csv", "otolith vs scale")]


@pytest.mark.parametrize(("file", "subset"), [*PAIRS, ("WalleyePS.csv", "otolith, spine, scale")])
def test_precision_matches_fsa(shared, reference, file, subset):
    readings = pd.read_csv(shared / "data" / file)[subset.replace(" vs", ",").split(", ")]
    found = reader_precision(readings)
    for quantity, value in reference(file, subset, "reader precision").items():
        assert getattr(found, quantity) == pytest.approx(value, rel=1e-6), quantity


@pytest.mark.parametrize(("file", "subset"), PAIRS)
def test_symmetry_matches_fsa(shared, reference, file, subset):
    table = pd.read_csv(shared / "data" / file)
    found = symmetry_tests(*(table[name] for name in subset.split(" vs ")))
    assert len(found) == 3
    for _, row in found.iterrows():
        expected = reference(file, subset, "symmetry test: " + row["test"].replace("-", ""))
        assert dict(row[list(expected)]) == pytest.approx(expected, rel=1e-6)


def test_precision_by_hand_with_a_fish_of_age_zero_and_an_unread_one():
    found = reader_precision([[0, 0], [2, 4], [5, np.nan]])
    assert (found.n, found.left_out, found.percent_agreement, found.aad) == (2, 1, 50, 0.5)
    assert found.acv == pytest.approx(100 * np.sqrt(2) / 3 / 2)


def test_age_bias_gives_the_t_interval():
    row = age_bias([3, 3, 3, 4], [2, 3, 4, 4]).iloc[0]
    assert row["mean_age_upper"] == pytest.approx(3 + 4.302653 / np.sqrt(3))


def test_consensus_is_the_median_or_the_first_of_two():
    found = consensus_age([[7, 2, 3], [5, 4, np.nan], [np.nan] * 3])
    np.testing.assert_array_equal(found, [3, 5, np.nan])


@given(st.lists(st.tuples(st.integers(0, 9), st.integers(0, 9)), min_size=1))
def test_finer_pooling_never_lowers_chi_square_and_order_does_not_matter(pairs):
    first, second = np.array([*pairs, (1, 2)]).T
    found = symmetry_tests(first, second)
    assert (np.diff(found["chi2"]) >= -1e-9).all()
    pd.testing.assert_frame_equal(found, symmetry_tests(second, first))


def test_what_gives_no_number():
    with pytest.raises(NotEstimableError, match="two readings"):
        reader_precision([[1], [2]])
    with pytest.raises(NotEstimableError, match="agree on every fish"):
        symmetry_tests([1, 2], [1, 2])
    with pytest.raises(InputError, match="negative"):
        reader_precision([[1, -9]])
    with pytest.raises(InputError, match="same number"):
        symmetry_tests([1, 2], [1])
