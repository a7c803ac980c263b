import pytest
from cohorts import rules
from hypothesis import given

from yearclass.errors import InputError
from yearclass.simulate.regulation import Regulation


@pytest.mark.parametrize(
    ("typed", "spelt"),
    [
        ("NONE", "none"),
        (" Min : 14in ", "min:355.6"),
        ("max:50cm", "max:500"),
        ("protect:12-15in", "protect:304.8-381"),
        ("harvest:305mm–18in", "harvest:305-457.2"),
        ("min:356 + bag:2", "min:356+bag:2"),
        ("bag:3", "none+bag:3"),
    ],
)
def test_is_spelt_in_mm(typed, spelt):
    assert str(Regulation.parse(typed)) == spelt


@given(rules())
def test_spelling_round_trips(rule):
    assert {Regulation.parse(str(rule))} == {rule}


@pytest.mark.parametrize(
    ("rule", "legal"),
    [
        ("none", [1, 1, 1, 1]),
        ("release", [0, 0, 0, 0]),
        ("min:305", [0, 1, 1, 1]),
        ("max:381", [1, 1, 1, 0]),
        ("protect:305-381", [1, 0, 0, 1]),
        ("harvest:305-381", [0, 1, 1, 0]),
    ],
)
def test_a_fish_at_a_lower_bound_is_inside(rule, legal):
    assert Regulation.parse(rule).is_legal([304.9, 305, 380.9, 381]).tolist() == legal


@pytest.mark.parametrize(
    "text",
    ["", "356", "min", "min:", "min:-5", "min:0", "min:nan", "min:3-4", "none:5", "slot:1-2"],
)
def test_refuses_a_misspelling(text):
    with pytest.raises(InputError, match=r"none"):
        Regulation.parse(text)


@pytest.mark.parametrize("text", ["protect:381-305", "harvest:305-305"])
def test_refuses_a_reversed_slot(text):
    with pytest.raises(InputError, match="shorter length first"):
        Regulation.parse(text)


@pytest.mark.parametrize("text", ["min:356+bag:0", "release+bag:2"])
def test_refuses_a_bag_with_no_fish(text):
    with pytest.raises(InputError, match="release alone"):
        Regulation.parse(text)


def test_describes_itself():
    rule = Regulation.parse("protect:305-381+bag:2")
    assert rule.describe() == "305–381 mm protected slot with a bag of 2"
