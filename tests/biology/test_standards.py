import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from yearclass.biology.growth import CURVES, VonBertalanffy
from yearclass.biology.rates import conditional, exploitation, instantaneous
from yearclass.biology.species import known_species
from yearclass.biology.standards import CATEGORIES, species_standards, variants_of

# The compilation's inch lengths that contradict its own mm; see standards.toml.
MENDED_INCHES = {("White Perch", "trophy"): 15, ("Saugeye", "preferred"): 18}


def every_variant(species, **options):
    return [species_standards(species, v, **options) for v in variants_of(species)]


def test_every_published_length_category_is_held(shared):
    for row in pd.read_csv(shared / "reference" / "length_categories.csv").to_dict("records"):
        species, variant = row["species"], row["variant"] if pd.notna(row["variant"]) else ""
        mm = {c: row[f"{c}_mm"] for c in CATEGORIES if pd.notna(row[f"{c}_mm"])}
        inches = {c: 25.4 * MENDED_INCHES.get((species, c), row[f"{c}_in"]) for c in mm}
        assert species_standards(species, variant).categories == mm, species
        assert species_standards(species, variant, inches=True).categories == pytest.approx(inches)
        assert row["published_in"] in species_standards(species, variant).categories_source


def test_every_published_standard_weight_is_held(shared):
    table = pd.read_csv(shared / "reference" / "standard_weights.csv")
    for row in table.fillna({"quadratic": 0, "max_mm": np.inf}).itertuples():
        published = (row.intercept, row.slope, row.quadratic, row.min_mm, row.max_mm)
        assert any(
            (w.intercept, w.slope, w.quadratic, w.min_mm, w.max_mm) == published
            and row.published_in in w.source
            for w in (standards.weight for standards in every_variant(row.species))
            if w
        ), row.species


def test_every_standard_is_one_that_a_fish_could_have():
    for species in known_species():
        for standards in every_variant(species) + every_variant(species, inches=True):
            assert (np.diff(list(standards.categories.values())) > 0).all(), species
            if weight := standards.weight:
                length = min(1.8 * weight.min_mm, weight.max_mm)
                assert 0.15 < 1e5 * weight.at(length) / length**3 < 3, species


@pytest.mark.parametrize(
    "name", ["largemouth bass", " LARGEMOUTH  BASS", "LMB", "Bass, Largemouth"]
)
def test_lookup_forgives_spelling(name):
    standards = species_standards(name)
    assert (standards.species, standards.categories["quality"]) == ("Largemouth Bass", 300)


def test_an_unknown_species_suggests_a_near_one():
    standards = species_standards("Largemoth Bas")
    assert not standards.categories and standards.weight is None
    assert "Did you mean Largemouth Bass" in standards.why_no_categories


def test_lake_and_stream_standards_are_never_guessed_between():
    assert "--variant lentic or lotic" in species_standards("Brown Trout").why_no_weight
    assert species_standards("Brown Trout", "Lotic").categories["stock"] == 150
    assert species_standards("Brown Trout (lentic)", "lotic").categories["stock"] == 200


def test_standard_weight_holds_only_within_its_lengths():
    weights = species_standards("LMB").weight.at([149, 1000])
    assert np.isnan(weights[0]) and weights[1] == pytest.approx(10 ** (-5.528 + 3 * 3.273))


def test_kanawha_rates_match_brown_2022():
    z, m = 0.996, 0.603
    ours = conditional(z), conditional(z - m), exploitation(z - m, m), exploitation(m, z - m)
    assert ours == pytest.approx((0.631, 0.325, 0.249, 0.382), abs=5e-4)


@pytest.mark.parametrize(
    ("curve", "age"),
    [
        ((409.22, 0.38, -0.37), 3.11),
        ((496.0, 0.2, -0.92), 3.72),
        ((361.44, 0.54, -0.14), 3.14),
        ((575.96, 0.19, -0.76), 3.11),
    ],
)
def test_age_at_300_mm_matches_brown_2022(curve, age):
    assert VonBertalanffy(*curve).age_at(300) == pytest.approx(age, abs=0.005)


@given(st.sampled_from(list(CURVES.values())), st.floats(1, 499), st.floats(0.001, 0.999))
def test_conversions_invert(kind, length, share):
    curve = kind(500, 0.3, -0.5)
    assert curve.length_at(curve.age_at(length)) == pytest.approx(length)
    assert np.isinf(curve.age_at(500))
    assert conditional(instantaneous(share)) == pytest.approx(share)
