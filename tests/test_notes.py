import pickle

from yearclass.errors import InputError
from yearclass.notes import Grams, Millimetres, Note, Severity, Voice, gravest_first
from yearclass.simulate.regulation import Regulation

KEYWORDS = Voice(True, lambda flag, setting: f"{flag[2:]}={setting}")


def test_a_note_is_worded_by_each_front():
    note = Note.caution(
        "short",
        "{n:,} fish of {length} and {weight} under the {rule}: give {--growth:{curve}}.",
        n=1200,
        length=Millimetres(355.6),
        weight=Grams(680.4),
        rule=Regulation.parse("protect:12-15in"),
        curve="gompertz",
    )
    assert note == (
        "1,200 fish of 356 mm and 680 g under the 305–381 mm protected slot: "
        "give --growth gompertz."
    )
    assert KEYWORDS.say(note) == (
        "1,200 fish of 14 in and 1.50 lb under the 12–15 in protected slot: give growth=gompertz."
    )
    assert (note.code, note.severity, note.options) == ("short", Severity.CAUTION, ("--growth",))


def test_the_users_text_is_never_read_as_a_template():
    note = Note.remark("lake", "Lakes {names:or}.", names=["{--by}", "--max-age {0}"])
    assert KEYWORDS.say(note) == "Lakes {--by} or --max-age {0}."
    assert note.options == ()


def test_a_note_keeps_its_parts_through_an_error_a_worker_and_another_note():
    inner = Note.problem("no_ages", "Give {--max-age}.")
    error = pickle.loads(pickle.dumps(InputError(inner)))
    outer = Note.finding("no_advice", "No advice. {why}", why=error.note)
    assert KEYWORDS.say(outer) == "No advice. Give max-age=."
    assert outer.options == ("--max-age",)


def test_alarms_go_first_and_repeats_are_dropped():
    first, second, alarm = Note.caution("a", "A"), Note.caution("b", "B"), Note.alarm("c", "C")
    assert gravest_first([first, second, first, alarm]) == [alarm, first, second]
