"""A population's age structure."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from yearclass.arrays import Floats, as_floats, ratio
from yearclass.assessment.estimates import Ledger, caution_if, with_interval
from yearclass.assessment.population.aged_catch import flagged
from yearclass.assessment.resampling import AgeDraws, Resampler, draw_ages, without_traces
from yearclass.errors import NotEstimableError
from yearclass.estimate.age_key import AgeLengthKey, age_length_key
from yearclass.notes import Millimetres, Note
from yearclass.outputs.population import AGE_FREQUENCY, AGE_LENGTH_KEY
from yearclass.survey.population import NEARLY_ALL_AGED

NO_AGES = Note.problem("no_ages", "No fish has a final age.")
_NONE_IS_UNLIKELY = 5  # fish of the next age; a catch of none would then come once in 150 times
_GUESSED_SHARE = 0.25  # of an age's catch; more would shift its point on the catch curve
_SMOOTHED_SHARE_TO_CAUTION = 0.1  # of the catch; enough to move the catch curve
# One or two giants are often released unaged; more than this many means a gap in the design.
_LONGEST_UNAGED_FISH, _LONGEST_UNAGED_SHARE = 3, 0.01


@dataclass(frozen=True)
class AgeStructure:
    """Catch at age, from a key or straight from a table of ages.

    Attributes
    ----------
    ages, catch : whole ages and the fish of each.
    aged : fish aged, which is less than the catch under a key.
    rates : whether the catch is in rates rather than fish.
    key : None where the file has ages but no lengths.
    catch_draws : shaped (draws, ages); None without draws, or for rates.
    first_reliable : the youngest age whose catch is not in doubt from small unaged fish.
    unknown : ages that a table of catch at age passes over, though it has many older fish.
    """

    ages: Floats
    catch: Floats
    aged: float
    rates: bool = False
    key: AgeLengthKey | None = None
    catch_draws: Floats | None = None
    key_draws: AgeDraws | None = None
    first_reliable: float = 1
    unknown: tuple[float, ...] = ()

    def with_unknown(self, upper_age: int | None = None) -> tuple[Floats, Floats]:
        """Return ages, up to any upper age, and their catch, which is NaN for the `unknown`."""
        ages = np.append(self.ages, self.unknown)
        catch = np.append(self.catch, np.full(len(self.unknown), np.nan))
        kept = ages <= (upper_age or np.inf)
        return ages[kept], catch[kept]


def enter_age_structure(
    ledger: Ledger, fish: pd.DataFrame, bin_width: float, resampler: Resampler | None
) -> AgeStructure:
    """Enter the age frequency, and the key where there is one."""
    length, age, count, in_catch, sample = (
        fish[name].to_numpy() for name in ("length", "age", "count", "in_catch", "sample")
    )
    aged, measured = np.isfinite(age), (length > 0) & (count > 0)
    is_rate = bool(flagged(fish, "is_rate").any())
    if not (aged & (count > 0)).any():
        raise NotEstimableError(NO_AGES)
    if not (aged & measured).any():
        return _from_table(ledger, age, count, sample, aged & in_catch, is_rate, resampler)
    key = age_length_key(length, age, bin_width, count, in_catch)
    table, draws = key.age_frequency(), None
    caught = measured & in_catch & (length >= key.bins[0] - 1e-6)
    if resampler:
        bins = key.positions(length[caught])
        lengths = resampler.totals(sample[caught], bins, count[caught], len(key.bins))
        draws = draw_ages(key, lengths, resampler.rng)
        shares = ratio(draws.catch, draws.catch.sum(1, keepdims=True), np.nan)
        table = table.assign(
            **with_interval("proportion", table["proportion"], shares),
            **with_interval("mean_length_mm", table["mean_length_mm"], draws.mean_length),
        )
    ledger.tables[AGE_FREQUENCY.name] = table
    ledger.tables[AGE_LENGTH_KEY.name] = key.table()
    _describe_key(ledger, key, lost=count[aged & ~measured].sum())
    caught = measured & in_catch
    is_all_aged = np.array_equal(key.aged.sum(1), key.measured)
    if is_all_aged or count[caught & aged].sum() > NEARLY_ALL_AGED * count[caught].sum():
        ledger.say(
            Note.caution(
                "aged_taken_as_random",
                "{every} fish here is aged, so they are taken as a random sample of the catch. If "
                "they were picked by length, mortality and growth are biased: include the unaged "
                "fish too.",
                every="Every" if is_all_aged else "Nearly every",
            )
        )

    return AgeStructure(
        ages=key.ages,
        catch=without_traces(key.catch),
        aged=float(key.aged.sum()),
        rates=is_rate,
        key=key,
        catch_draws=without_traces(draws.catch) if draws else None,
        key_draws=draws,
        first_reliable=_first_reliable_age(key),
    )


def _first_reliable_age(key: AgeLengthKey) -> float:
    below = np.cumsum(key.aged.sum(1)) == 0
    guessed, catch = key.measured[below] @ key.proportions[below], key.catch
    # Any of the fish that were too small to be given an age may yet be of the youngest.
    guessed[0] += key.too_small
    catch[0] += key.too_small
    return float(key.ages[guessed > _GUESSED_SHARE * catch].max(initial=0) + 1)


def _from_table(
    ledger: Ledger,
    age: Floats,
    count: Floats,
    sample: np.ndarray,
    used: np.ndarray,
    is_rate: bool,
    resampler: Resampler | None,
) -> AgeStructure:
    if not count[used].sum():
        raise NotEstimableError("The age file has no lengths, so it cannot age the catch.")
    ages, position = np.unique(np.floor(age[used]), return_inverse=True)
    catch = as_floats(np.bincount(position, count[used]))
    rates = is_rate or bool((count[used] % 1).any())
    draws = shares = None
    if resampler and not rates:
        draws = resampler.totals(sample[used], position, count[used], len(ages))
        shares = ratio(draws, draws.sum(1, keepdims=True), np.nan)
    ledger.tables[AGE_FREQUENCY.name] = pd.DataFrame(
        {"age": ages, "catch": catch, **with_interval("proportion", catch / catch.sum(), shares)}
    )
    ledger.say(
        Note.method(
            "catch_at_age_given", "Catch at age was taken as given, with no age-length key."
        )
    )
    unaged = count[~used].sum()
    if unaged:
        ledger.say(
            Note.remark(
                "unaged_left_out",
                "Fish with no age, left out of the age frequency: {n:,.0f}.",
                n=unaged,
            )
        )
    is_tally = (count[used] != 1).any()
    unknown = _ages_passed_over(ledger, ages, catch, rates) if is_tally else ()
    aged = np.nan if rates else catch.sum()
    return AgeStructure(ages, catch, aged, rates, catch_draws=draws, unknown=unknown)


def _ages_passed_over(
    ledger: Ledger, ages: Floats, catch: Floats, rates: bool
) -> tuple[float, ...]:
    """Return the ages that a table lacks where a catch of none is not likely."""
    absent = np.setdiff1d(np.arange(ages[0], ages[-1]), ages)
    unknown = absent[rates | (catch[np.searchsorted(ages, absent)] >= _NONE_IS_UNLIKELY)]
    if len(unknown):
        ledger.say(
            Note.caution(
                "catch_at_age_unknown",
                "The table has no catch for age {ages}, which is taken as not known. Write 0 if "
                "none were caught.",
                ages=[f"{age:g}" for age in unknown],
            )
        )
    return tuple(unknown)


def _describe_key(ledger: Ledger, key: AgeLengthKey, lost: float) -> None:
    aged, measured = key.aged.sum(), key.measured.sum()
    if np.array_equal(key.aged.sum(1), key.measured):
        ledger.say(
            Note.method("all_aged", "All {n:,.0f} fish in the age frequency were aged.", n=aged)
        )
    else:
        ledger.say(
            Note.method(
                "age_length_key",
                "An age-length key from {aged:,.0f} aged fish in {width} bins was applied to "
                "{measured:,.0f} measured fish.",
                aged=aged,
                width=Millimetres(key.bin_width),
                measured=measured,
            )
        )
    if key.too_small:
        note = Note.remark(
            "too_small_to_age",
            "{n:,.0f} fish under {length} are smaller than any that was aged, and likely younger "
            "than age {age:g}. They are left out of the age frequency.",
            n=key.too_small,
            length=Millimetres(key.bins[0]),
            age=key.ages[0],
        )
        ledger.say(caution_if(key.too_small > _SMOOTHED_SHARE_TO_CAUTION * measured, note))
    smoothed = key.measured[key.filled].sum()
    if smoothed:
        share = smoothed / measured
        note = Note.remark(
            "smoothed_key",
            "{n:,.0f} fish ({share:.0%}) are in length bins where none was aged; their ages come "
            "from a smoothed key.",
            n=smoothed,
            share=share,
        )
        ledger.say(caution_if(share > _SMOOTHED_SHARE_TO_CAUTION, note))
    above = key.measured[np.flatnonzero(~key.filled)[-1] + 1 :].sum()
    if above >= max(_LONGEST_UNAGED_FISH, _LONGEST_UNAGED_SHARE * measured):
        ledger.say(
            Note.caution(
                "longest_unaged",
                "The {n:,.0f} longest fish are past any that was aged, so the oldest were likely "
                "missed. That understates growth and longevity: age some, or give {--max-age}.",
                n=above,
            )
        )
    if lost:
        ledger.say(
            Note.remark(
                "aged_unmeasured",
                "Aged fish with no length, left out of the key: {n:,.0f}.",
                n=lost,
            )
        )
