import numpy as np
import pandas as pd
import pytest

from yearclass.errors import InputError, NotEstimableError
from yearclass.estimate.maturity import fit_maturity


def simulated(rng, n=300):
    length = rng.uniform(150, 500, n)
    return length, rng.random(n) < 1 / (1 + np.exp(-0.03 * (length - 300)))


def test_yelloweye_rockfish_matches_r_glm(shared, reference):
    fish = pd.read_csv(shared / "data" / "YERockfish.csv")
    fit = fit_maturity(fish["length"], fish["maturity"].map({"Mature": 1, "Immature": 0}))
    expected = reference("YERockfish.csv", "", "logistic maturity on length, cm")
    assert {name: getattr(fit, name) for name in expected} == pytest.approx(expected, rel=1e-6)


def test_errors_and_draws_match_the_spread_of_repeated_surveys():
    rng = np.random.default_rng(1)
    fits = [fit_maturity(*simulated(rng)) for _ in range(150)]
    l50, slope = np.array([(fit.l50, fit.slope) for fit in fits]).T
    assert (l50.mean(), slope.mean()) == pytest.approx((300, 0.03), rel=0.04)
    errors = np.mean([(fit.l50_se, fit.slope_se) for fit in fits], axis=0)
    assert errors == pytest.approx([l50.std(), slope.std()], rel=0.15)
    drawn = np.std(fits[0].draw(rng, 20_000), axis=1)
    assert drawn == pytest.approx([fits[0].l50_se, fits[0].slope_se], rel=0.03)


def test_counts_stand_for_repeated_rows():
    length, mature = simulated(np.random.default_rng(2), 60)
    count = np.arange(60) % 3
    repeated = fit_maturity(np.repeat(length, count), np.repeat(mature, count))
    assert vars(fit_maturity(length, mature, count)) == pytest.approx(vars(repeated))


@pytest.mark.parametrize(
    ("mature", "reason"),
    [
        ([0] * 6 + [1] * 6, "between 250 mm and 260 mm"),
        ([1] * 12, "Every fish examined is mature"),
        ([1] * 6 + [0] * 6, "check the codes"),
        ([1, 1, 1, 0, 1, 0, 1, 0, 0, 0, 0, 0], "not more often mature"),
        ([0, 1] * 6, "does not rise clearly"),
        ([0, 1] * 3 + [np.nan] * 6, "there are 6"),
    ],
)
def test_says_why_there_is_no_curve(mature, reason):
    with pytest.raises(NotEstimableError, match=reason):
        fit_maturity(np.arange(200, 320, 10), mature)


def test_refuses_stages_in_place_of_maturity():
    with pytest.raises(InputError, match="must be 1"):
        fit_maturity(np.arange(200, 320, 10), np.arange(12))


@pytest.mark.filterwarnings("ignore:overflow")
@pytest.mark.parametrize("spread", [2, 20, 80])
def test_matches_statsmodels_on_steep_and_shallow_curves(spread):
    from statsmodels.api import GLM, families

    rng = np.random.default_rng(spread)
    length, count = rng.uniform(100, 700, 600), rng.integers(1, 4, 600)
    mature = 1.0 * (rng.logistic(300, spread, 600) < length)
    design = np.column_stack([np.ones(600), length])
    theirs = GLM(mature, design, family=families.Binomial(), freq_weights=count).fit(tol=1e-12)
    ours = fit_maturity(length, mature, count)
    assert ours.l50 == pytest.approx(-theirs.params[0] / theirs.params[1])
    assert (ours.slope, ours.slope_se) == pytest.approx((theirs.params[1], theirs.bse[1]), rel=1e-5)
