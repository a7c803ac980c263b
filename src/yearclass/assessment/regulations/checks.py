"""What can be refused before anything is fitted."""

from collections.abc import Iterable

from yearclass.biology.standards import species_standards
from yearclass.errors import InputError
from yearclass.notes import Note
from yearclass.options.model import ModelOptions
from yearclass.options.regulations import DEFAULT_CF, RegulationOptions
from yearclass.simulate.regulation import Regulation

# Beyond these, a run would take minutes and its tables could not be read.
MAX_RULES = 100
MAX_CM_VALUES = 50
MAX_GRID_CELLS = 20_000
MAX_COUNTED_LENGTHS = 12
MAX_PROJECTED_RULES = 12
_DEFAULT_RULE_COUNT = 4
_LONGEST_LIMIT_MM = 3000.0  # no inland fish has a longer one
# Limits in inches or cm fall below these; real ones in mm do not.
_SHORTEST_LIMIT_MM, _SHORTEST_FOR_UNKNOWN_SPECIES_MM = 100.0, 50.0


def check_regulations(options: RegulationOptions, species: str | Iterable[str] | None = ()) -> None:
    """Raise InputError for a misspelt rule, a reversed slot, a wrong unit or too large a grid.

    `species` is one name or all those in a survey; a length need suit only one of them. With
    None, no length is too short.
    """
    names = [species] if isinstance(species, str) else list(species or ())
    shortest = min(map(_shortest_limit, names), default=_SHORTEST_FOR_UNKNOWN_SPECIES_MM)
    shortest = 0.0 if species is None else shortest
    rules = {_checked_rule("regulations", text, options, shortest) for text in options.regulations}
    if options.current is not None:
        rules.add(_checked_rule("current", options.current, options, shortest))
    if isinstance(options, ModelOptions) and options.previous is not None:
        _checked_rule("previous", options.previous, options, shortest)
    for length in options.count_at:
        _check_unit(options.mention("count_at"), length, shortest)
    if options.maturity_length is not None:
        _check_unit(options.mention("maturity_length"), options.maturity_length, shortest / 2)
    has_slot_cf = (options.cf_below, options.cf_in, options.cf_above) != (None, None, None)
    if has_slot_cf and not any(rule.is_slot for rule in rules):
        raise InputError(
            Note.problem(
                "needs_a_slot",
                "{--cf-below}, {--cf-in} and {--cf-above} need a slot, like "
                "{--regulation:protect:305-381}.",
            )
        )
    if options.bags and options.current and Regulation.parse(options.current).kind == "release":
        raise InputError(
            Note.problem(
                "bag_on_release",
                "{--bag} cannot be added to release. Name the rule, like min:356+bag:2.",
            )
        )
    defaults = 0 if options.regulations else _DEFAULT_RULE_COUNT
    _check_size(options, len(rules) + defaults + len(options.bags))


def _checked_rule(name: str, text: str, options: RegulationOptions, shortest: float) -> Regulation:
    try:
        rule = Regulation.parse(text)
    except InputError as error:
        problem = {"option": options.mention(name), "reason": error.note}
        raise InputError(Note.problem("bad_rule", "{option}: {reason}", **problem)) from None
    typed = Note.remark("option", "{" + options.flag_of(name) + ":{text}}", text=text)
    for limit in rule.limits:
        _check_unit(typed, limit, shortest)
    if rule.bag is not None and options.trips is None:
        raise InputError(
            Note.problem(
                "bag_needs_trips",
                "{typed} needs {--trips}, a file of harvest per angler trip.",
                typed=typed,
            )
        )
    return rule


def _shortest_limit(species: str) -> float:
    stock = species_standards(species).categories.get("stock")
    return _SHORTEST_FOR_UNKNOWN_SPECIES_MM if stock is None else min(stock / 2, _SHORTEST_LIMIT_MM)


def _check_unit(typed: Note, length: float, shortest: float) -> None:
    if length < shortest:
        raise InputError(
            Note.problem(
                "length_too_short",
                "{typed} means {mm:g} mm, far too short for this fish. Lengths are in mm "
                "unless they carry a unit: write {mm:g}in or {mm:g}cm.",
                typed=typed,
                mm=length,
            )
        )
    if length > _LONGEST_LIMIT_MM:
        raise InputError(
            Note.problem(
                "length_too_long",
                "{typed} means {metres:.1f} m. Check its unit: mm, cm or in.",
                typed=typed,
                metres=length / 1000,
            )
        )


def _check_size(options: RegulationOptions, rules: int) -> None:
    cf, cm = len(options.cf or DEFAULT_CF), len(options.cm) or 1
    if rules * cf * cm > MAX_GRID_CELLS:
        raise InputError(
            Note.problem(
                "too_many_scenarios",
                "{rules} rules × {cf:,} values of cf × {cm:,} of cm make {count:,} scenarios, "
                "and {most:,} is the most. Use a larger step in {--cf} or {--cm}.",
                rules=rules,
                cf=cf,
                cm=cm,
                count=rules * cf * cm,
                most=MAX_GRID_CELLS,
            )
        )
    projected = rules if options.years else 0
    for what, count, most, remedy in [
        ("rules", rules, MAX_RULES, "To search all limits, use {--goal}."),
        ("values of {--cm}", cm, MAX_CM_VALUES, "Use a larger step."),
        ("{--count-at} lengths", len(options.count_at), MAX_COUNTED_LENGTHS, "Give fewer."),
        ("rules with {--years}", projected, MAX_PROJECTED_RULES, "Give fewer."),
    ]:
        if count > most:
            template = f"There are {count:,} {what}, and {most} is the most. {remedy}"
            raise InputError(Note.problem("too_many", template))
