"""A short-lived fish with Gompertz growth: no limit against a 356 mm minimum.

Follows the workflow of Seibert et al. (2018, Journal of Fish and Wildlife Management 9:431) on a
simulated survey. Every parameter is invented. Run it as: python examples/sauger.py [FOLDER]
"""

import sys

import yearclass as yc
from yearclass.biology.growth import Gompertz
from yearclass.example.simulator import SurveyDesign, TruePopulation, simulate_survey

TRUTH = TruePopulation(
    "Sauger",
    Gompertz(linf=540, k=0.55, t0=1.1),
    lw_intercept=-5.5,
    lw_slope=3.18,
    m=0.6,
    f=0.5,
    max_age=5,
    l50=370,
)


def assess_sauger(**options):
    """Assess a simulated survey of about 1,500 Sauger."""
    return yc.assess(
        simulate_survey(TRUTH, SurveyDesign(fish=1500), seed=1).assign(River="simulated river"),
        by="River",
        growth="gompertz",
        regulations=["none", "min:356"],
        cm=["mean", "lowest"],
        maturity_age=3,
        fecundity="linear",
        fecundity_intercept=-70_000,
        fecundity_slope=270,
        spr_threshold=0.2,
        **options,
    )


if __name__ == "__main__":
    result = assess_sauger()
    print(result)
    print(result.save(sys.argv[1] if len(sys.argv) > 1 else "sauger"))
