import pytest
from cohorts import compared

from yearclass.errors import InputError, NotEstimableError


@pytest.fixture
def creel(tmp_path):
    def write(text):
        (tmp_path / "creel.csv").write_text(text)
        return tmp_path / "creel.csv"

    return write


def test_walleye_bags_match_r(shared, reference):
    trips = shared / "data" / "CreelMN.csv"
    table = compared({"species": "Walleye"}, trips=trips, bags="2,4").tables["bag_limits"]
    expected = [
        reference("CreelMN.csv", f"WAE, bag of {bag}", "share of harvest saved")["reduction"]
        for bag in (2, 4)
    ]
    assert table["share_saved"].tolist() == pytest.approx(expected, rel=1e-6)


def test_reads_tallies_and_counts_blank_rows(creel):
    trips = creel("Species,Harvest,Trips\nbass,0,10\nbass,1,4\nbass,3,2\nbass,,1\nBluegill,9,5\n")
    result = compared(trips=trips, bags=1, current="min:305")
    assert result.tables["bag_limits"].iloc[0].tolist() == [1, 0.4, 16]
    assert str(result.regulations[-1]) == "min:305+bag:1"
    assert any("blank harvest or species: 1." in text for text in result.cautions)


def test_a_species_with_no_trips_loses_only_its_bag_rules(creel):
    trips = creel("species,harvest\nWAE,3\nWAE,0\n")
    result = compared(trips=trips, regulations="none,bag:2")
    assert [str(rule) for rule in result.regulations] == ["none"]
    assert any("no harvest of Largemouth Bass" in text for text in result.cautions)
    with pytest.raises(NotEstimableError, match="no harvest"):
        compared(trips=trips, current="bag:2")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("angler,harvest\na,1\nb,1.5\n", "row 3, column harvest: 1.5"),
        ("angler,harvest\na,1\nb,-2\n", "row 3"),
        ("angler,hours\na,1\n", "column named harvest"),
    ],
)
def test_refuses_a_file_that_is_not_of_trips(creel, text, message):
    with pytest.raises(InputError, match=message):
        compared(trips=creel(text), bags=2)
