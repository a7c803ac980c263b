import pytest
from cohorts import POOL_13

from yearclass.errors import InputError
from yearclass.simulate.cohort import per_recruit
from yearclass.simulate.fishery import Fishery, bag_saving

TRIPS = (10, 4, 2, 0, 1)  # 12 fish, of which 5 are above a bag of 1


def test_bag_saving_counts_the_fish_above_the_bag():
    assert [bag_saving(TRIPS, bag) for bag in (1, 2, 4)] == pytest.approx([5 / 12, 2 / 12, 0])


def test_a_bag_lowers_f_by_the_share_saved():
    with_bag = per_recruit(POOL_13, "min:305+bag:1", [0.5], fishery=Fishery(trips=TRIPS))
    lighter = per_recruit(POOL_13, "min:305", [1 - 0.5 ** (7 / 12)])
    for name in ("yield_kg", "exploitation", "spr"):
        assert getattr(with_bag, name) == pytest.approx(getattr(lighter, name))


def test_a_bag_needs_trips():
    with pytest.raises(InputError, match="--trips"):
        per_recruit(POOL_13, "bag:2", [0.5])


def test_release_that_always_kills_protects_nothing():
    deadly = per_recruit(POOL_13, "min:356", [0.5], fishery=Fishery(200, release_mortality=1))
    assert deadly.spr == pytest.approx(per_recruit(POOL_13, "min:200", [0.5]).spr)


def test_voluntarily_released_fish_die_like_others_unless_told():
    fishery = Fishery(200, release_mortality=0.2, voluntary_release=1)
    released = per_recruit(POOL_13, "none", [0.5], fishery=fishery)
    assert released.yield_kg == 0
    assert released.spr == pytest.approx(per_recruit(POOL_13, "min:200", [1 - 0.5**0.2]).spr)


@pytest.mark.parametrize(
    "given", [{"illegal_harvest": 1.5}, {"vulnerable_from": -1}, {"slot_cf": (None, 1, None)}]
)
def test_refuses_impossible_behaviour(given):
    with pytest.raises(InputError, match="cannot be"):
        Fishery(**given)
