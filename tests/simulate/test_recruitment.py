import numpy as np
import pytest

from yearclass.simulate.recruitment import Recruitment


def strengths(recruitment, replicates=1):
    return recruitment.strengths(np.random.default_rng(1), replicates, range(-1, 7))


@pytest.mark.parametrize("kind", ["uniform", "normal", "lognormal", "beverton-holt", "ricker"])
def test_has_a_mean_of_one_and_the_cv_asked_for(kind):
    drawn = strengths(Recruitment(kind, cv=0.3), 20_000)
    assert (drawn.mean(), drawn.std()) == pytest.approx((1, 0.3), abs=0.004)
    assert drawn.min() >= 0


def test_strong_classes_come_on_time_or_as_often():
    regular = Recruitment("strong-every", strong_every=3, strong_size=4)
    assert strengths(regular).tolist() == [[1, 4, 1, 1, 4, 1, 1, 4]]
    random = strengths(Recruitment("strong-random", strong_every=4), 5000)
    assert (random == 2).mean() == pytest.approx(0.25, abs=0.01)


def test_a_series_starts_in_year_one_and_repeats():
    assert strengths(Recruitment("series", series=(1, 0, 5))).tolist() == [[2, 2, 1, 0, 5, 1, 0, 5]]


@pytest.mark.parametrize(
    ("kind", "expected"), [("beverton-holt", 2 / 2.7), ("ricker", np.log(3) / (0.3 * np.log(10)))]
)
def test_equilibrium_replaces_itself_or_collapses(kind, expected):
    curve = Recruitment(kind, reproductive_rate=10)
    recruits = curve.at_equilibrium(np.array([1, 0.3, 0.05, 0]))
    assert recruits == pytest.approx([1, expected, 0, 0])
    assert curve.from_eggs(recruits * [1, 0.3, 0.05, 0]) == pytest.approx(recruits)
