"""Every public function says what it returns and where its method comes from."""

import inspect
import re
import typing

import pytest

import yearclass as yc

FUNCTIONS = [name for name in yc.__all__ if inspect.isfunction(getattr(yc, name))]
PUBLISHED = """age_length_key anosim back_calculate catch_and_release catch_curve
estimate_vulnerability fit_growth fit_individual_growth natural_mortality per_recruit psd
reader_precision relative_growth_index relative_weight species_standards symmetry_tests
year_class_strength"""
UNITS = {"length": "mm", "lengths": "mm", "linf": "mm", "weight": "g", "age": "years"}


def section(name, title):
    found = re.search(rf"^{title}\n-+\n(.+)", inspect.getdoc(getattr(yc, name)), re.MULTILINE)
    return found and found[1]


@pytest.mark.parametrize("name", FUNCTIONS)
def test_it_says_its_units_and_what_it_returns(name):
    function = getattr(yc, name)
    assert section(name, "Returns")
    needed = {UNITS[one] for one in inspect.signature(function).parameters if one in UNITS}
    assert needed <= set(re.findall(r"\w+", function.__doc__))


@pytest.mark.parametrize("name", FUNCTIONS)
def test_the_type_that_it_returns_is_public(name):
    kind = typing.get_type_hints(getattr(yc, name))["return"]
    if kind.__module__.startswith("yearclass"):
        assert getattr(yc, kind.__name__) is kind


@pytest.mark.parametrize("name", PUBLISHED.split())
def test_a_published_method_has_references(name):
    assert section(name, "References")
