import pytest

from yearclass.errors import InputError
from yearclass.options.regulations import RegulationOptions
from yearclass.simulate.regulation import Regulation


def test_stores_regulations_as_text_and_cm_as_numbers_or_words():
    rule = Regulation.parse("min:14in")
    options = RegulationOptions.parse({"regulations": rule, "current": rule, "cm": "Lowest,0.3"})
    assert (options.regulations, options.current) == (("min:355.6",), "min:355.6")
    assert options.cm == ("lowest", 0.3)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"cf": 1}, "--cf cannot be 1"),
        ({"cf": "-0.1"}, "--cf cannot be -0.1"),
        ({"cf": "0:0.9:1e-9"}, "larger step"),
        ({"cm": "highest"}, "mean, lowest, hoenig"),
        ({"cm": 30}, "below 1"),
        ({"voluntary_release": 80}, "--voluntary-release cannot be 80"),
        ({"fecundity": "power"}, "needs --fecundity-slope"),
        ({"fecundity": "linear", "fecundity_slope": 300}, "needs --fecundity-intercept"),
        ({"fecundity_slope": 3}, "needs --fecundity"),
        ({"maturity_age": 3, "maturity_length": 300}, "not both"),
        ({"min_spr": 0.3}, "needs --goal"),
        ({"bags": 2}, "needs --trips"),
        ({"recruitment": "fixed"}, "needs --years"),
        ({"years": 5, "recruitment": "ricker"}, "needs --reproductive-rate"),
        ({"years": 5, "recruitment": "series"}, "needs --recruitment-series"),
        ({"years": 5, "strong_size": 3}, "needs --recruitment strong"),
        ({"years": 5, "recruitment": "uniform", "recruitment_cv": 0.8}, "0.577"),
    ],
)
def test_refuses_what_is_impossible_or_would_be_ignored(given, message):
    with pytest.raises(InputError, match=message):
        RegulationOptions.parse(given)
