"""Python's functions show their options as keywords, and name them so."""

import inspect
import pydoc
import re
import runpy
from pathlib import Path

import pytest

import yearclass as yc
from yearclass.example.simulator import BASS, SurveyDesign, simulate_survey
from yearclass.options.catch_and_release import ReleaseStudy
from yearclass.options.commands import AssessOptions, SimulateOptions
from yearclass.options.keywords import name_keyword
from yearclass.options.reading import ReadOptions


@pytest.mark.parametrize(
    ("function", "kind"),
    [
        (yc.assess, AssessOptions),
        (yc.simulate_regulations, SimulateOptions),
        (yc.catch_and_release, ReleaseStudy),
        (yc.read_survey, ReadOptions),
    ],
)
def test_help_and_the_signature_show_every_option(function, kind):
    assert set(kind.names_in_order()) <= set(inspect.signature(function).parameters)
    text = pydoc.render_doc(function)
    assert all(f" {name} : " in text for name in kind.names_in_order())
    assert "Returns" in text and not re.search(" --[a-z]", text)


@pytest.mark.parametrize(
    ("flag", "setting", "keyword"),
    [
        ("--max-age", "", "`max_age`"),
        ("--max-age", "12", "max_age=12"),
        ("--by", "Lake", 'by="Lake"'),
        ("--column", "age=Years", 'columns={"age": "Years"}'),
        ("--no-figures", "", "figures=False"),
    ],
)
def test_an_option_is_named_as_it_is_written_in_a_call(flag, setting, keyword):
    assert name_keyword(flag, setting) == keyword


def test_an_error_keeps_its_text_and_adds_the_keyword():
    with pytest.raises(yc.InputError) as refusal:
        yc.catch_and_release(max_age="old")
    assert str(refusal.value).startswith("--max-age cannot be old")
    assert refusal.value.__notes__ == ["In Python, --max-age is `max_age`."]


def test_a_printed_result_names_keywords_and_no_flag():
    fish = simulate_survey(BASS, SurveyDesign(fish=400)).assign(Species="77")
    text = str(yc.assess(fish, draws=50))
    assert "species_codes" in text and " --" not in text


def test_the_keywords_that_an_editor_completes_are_those_declared():
    tool = runpy.run_path(str(Path(__file__).parents[2] / "tools" / "write_keywords.py"))
    written = tool["TARGET"].read_text("utf-8")
    assert written == tool["keywords_source"](), "run: python tools/write_keywords.py"
