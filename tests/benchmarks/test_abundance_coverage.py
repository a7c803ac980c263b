import pytest
from abundance_coverage import coverage


@pytest.mark.parametrize(
    "study", ["two samples, stream", "six samples, pond", "three passes, 200 fish"]
)
def test_the_leading_interval_holds_the_truth_about_95_times_in_100(study):
    covered, _, estimated = coverage(study, 300)
    assert 0.90 <= covered <= 0.98
    assert estimated > 0.99
