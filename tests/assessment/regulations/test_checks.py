import pytest

from yearclass.assessment.regulations import check_regulations
from yearclass.errors import InputError
from yearclass.options.regulations import RegulationOptions


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"regulations": "min:14"}, "write 14in"),
        ({"current": "protect:30-38"}, "--current protect:30-38 means 30 mm"),
        ({"regulations": "min:356in"}, "9.0 m"),
        ({"count_at": 15}, "write 15in"),
        ({"regulations": "protect:381-305"}, "reversed"),
        ({"regulations": "minimum 356"}, "not a regulation"),
        ({"regulations": "min:356+bag:2"}, "needs --trips"),
        ({"cf_below": 0.2}, "need a slot"),
        ({"cf": "0:0.99:0.001", "cm": "0.1:0.5:0.01"}, "20,000 is the most"),
        ({"regulations": [f"min:{mm}" for mm in range(200, 400)]}, "--goal"),
    ],
)
def test_refuses_before_any_fitting(given, message):
    with pytest.raises(InputError, match=message):
        check_regulations(RegulationOptions.parse(given), "Largemouth Bass")


def test_a_length_need_suit_only_one_species():
    options = RegulationOptions.parse({"regulations": "min:75"})
    check_regulations(options, ["Muskellunge", "Bluegill"])
    with pytest.raises(InputError, match="too short"):
        check_regulations(options, ["Muskellunge"])
