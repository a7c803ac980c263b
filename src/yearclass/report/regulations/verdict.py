"""The verdict, as the first thing that a reader sees."""

from yearclass.assessment.estimates import sentences
from yearclass.assessment.regulations.recommendation import Goal, Recommendation, Verdict
from yearclass.notes import Note
from yearclass.report.output.blocks import Points

_GIVE_CURRENT = Note.caution("give_current", "Give the rule in force with {--current}.")


def verdict_points(recommendation: Recommendation, goal: str | None = None) -> Points:
    """Return the advice for one goal in full, then a line for each of the others.

    That goal is the recommendation's leading one, unless another is named.
    """
    leading = recommendation.by_goal[Goal(goal)] if goal else recommendation.leading
    others = [advice for advice in recommendation.by_goal.values() if advice is not leading]
    if all(advice.verdict is Verdict.UNSUPPORTED for advice in (leading, *others)):
        others = []  # they would only say the same again
    points = [
        sentences(leading.headline, leading.why, leading.to_settle or ""),
        sentences(recommendation.assumption, _GIVE_CURRENT) if recommendation.assumption else "",
        sentences(*_given(leading.costs, leading.spawning)),
        sentences(*_given(leading.timing, leading.detection)),
        leading.density or "",
    ]
    # Where the same change is advised, its effect on that goal is among the costs above.
    is_said = [a.verdict is Verdict.CHANGE and a.regulation == leading.regulation for a in others]
    if others and all(is_said):
        points.append(Note.finding("same_for_all", "The advice is the same for the other goals."))
    else:
        for advice, said in zip(others, is_said, strict=True):
            is_other = advice.regulation != leading.regulation
            risk = advice.spawning if is_other and recommendation.risk_to_watch(advice) else None
            points.append(sentences(*_given(advice.headline, None if said else advice.why, risk)))
    return Points("Recommendation", [point for point in points if point])


def _given(*notes: Note | None) -> list[Note]:
    return [note for note in notes if note]
