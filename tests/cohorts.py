"""Life histories, rules and stocks shared by the tests of regulations."""

import numpy as np
from hypothesis import strategies as st

from yearclass.assessment.regulations import compare_regulations
from yearclass.assessment.stock import stock_from_parameters
from yearclass.biology.growth import CURVES, VonBertalanffy
from yearclass.options.regulations import LifeHistoryOptions, RegulationOptions
from yearclass.simulate.fishery import Fishery
from yearclass.simulate.life_history import LifeHistory
from yearclass.simulate.regulation import Regulation


def bass(linf, k, t0, max_age, lw_intercept, lw_slope, cm):
    return LifeHistory(
        VonBertalanffy(linf, k, t0), lw_intercept, lw_slope, max_age, -np.log(1 - cm)
    )


# Largemouth Bass of Pool 13, Mississippi River (Sterling 2022).
POOL_13_PARAMETERS = {
    "linf": 478.356,
    "k": 0.296,
    "t0": -0.42,
    "max_age": 13,
    "lw_intercept": -5.31,
    "lw_slope": 3.19,
}
POOL_13 = bass(**POOL_13_PARAMETERS, cm=0.31)
ERRORS = {"linf_se": 20, "k_se": 0.03, "linf_k_correlation": -0.9, "cm_se": 0.05}


def typed_stock(options, draws=200, **life):
    defaults = POOL_13_PARAMETERS | {"species": "Largemouth Bass", "present_cf": 0.45}
    return stock_from_parameters(LifeHistoryOptions.parse(defaults | life), options, draws, seed=1)


def compared(life=None, contour=False, **options):
    """Compare regulations for Pool 13 at cm 0.31, fished today at cf 0.45."""
    options = RegulationOptions.parse({"cm": 0.31, "round_limits": "mm"} | options)
    stock = typed_stock(options, **(life or {}))
    return compare_regulations(stock, options, contour=contour)


@st.composite
def life_histories(draw):
    name = draw(st.sampled_from(list(CURVES)))
    t0 = draw(st.floats(-1.5, 0.5) if name == "von-bertalanffy" else st.floats(0.5, 3))
    growth = CURVES[name](draw(st.floats(400, 800)), draw(st.floats(0.15, 0.9)), t0)
    max_age = draw(st.sampled_from([5, 7.5, 12, 20]))
    return LifeHistory(growth, -5.2, draw(st.floats(2.8, 3.4)), max_age, draw(st.floats(0.1, 0.9)))


@st.composite
def rules(draw):
    lower = draw(st.integers(150, 450))
    upper = lower + draw(st.integers(40, 200))
    slots = [f"protect:{lower}-{upper}", f"harvest:{lower}-{upper}"]
    spellings = [f"min:{lower}", *slots, f"max:{upper}", "none", "release"]
    return Regulation.parse(draw(st.sampled_from(spellings)))


_shares = st.sampled_from([0.0, 0.1, 0.6])
fisheries = st.builds(
    Fishery,
    vulnerable_from=st.sampled_from([0.0, 130.0, 200.0]),
    release_mortality=_shares,
    voluntary_release=_shares,
    voluntary_release_mortality=_shares,
    illegal_harvest=_shares,
)
