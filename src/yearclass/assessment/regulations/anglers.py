"""Anglers' behaviour, as the options describe it."""

from yearclass.options.regulations import RegulationOptions
from yearclass.simulate.fishery import Fishery


def anglers_of(options: RegulationOptions) -> Fishery:
    """Return what anglers do with the fish they catch, whatever the stock."""
    return Fishery(
        release_mortality=options.release_mortality,
        voluntary_release=options.voluntary_release,
        voluntary_release_mortality=options.voluntary_release_mortality,
        illegal_harvest=options.illegal_harvest,
        slot_cf=(options.cf_below, options.cf_in, options.cf_above),
    )
