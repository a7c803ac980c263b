"""Write src/yearclass/api/keywords.py, from which an editor completes each function's keywords.

python tools/write_keywords.py
"""

from pathlib import Path
from typing import Literal, get_args, get_origin

from yearclass.options.base import Options, alternatives
from yearclass.options.keywords import option_groups

TARGET = Path(__file__).parents[1] / "src" / "yearclass" / "api" / "keywords.py"
HEADING = '''\
"""The keywords of the public functions, for editors and type checkers.

Written from the options' declarations by: python tools/write_keywords.py
"""

from collections.abc import Iterable, Mapping
from typing import Any, TypedDict

from yearclass.simulate.regulation import Regulation
from yearclass.survey.files.sources import Source

Number = float | str  # text may carry a unit, as "14in"
Several = Number | Regulation | Iterable[Any]  # also "0.2,0.4", or a range "0.1:0.9:0.1"
Pairs = Mapping[Any, Any] | str | Iterable[str]
'''


def keyword_type(group, name):
    """Return what an option takes, which is wider than what it holds once it is checked."""
    allowed = [t for t in alternatives(group.model_fields[name].annotation) if t is not type(None)]
    origins = {get_origin(one) for one in allowed}
    if origins & {tuple, list}:
        return "Several"
    if name in group.file_options():
        return "Source"
    if dict in origins:
        return "Pairs"
    if origins == {Literal}:
        return type(get_args(allowed[0])[0]).__name__
    if allowed in ([bool], [int]):
        return allowed[0].__name__
    return "Number" if allowed == [float] else "Several"


def class_name(group):
    return group.__name__.removesuffix("Options") + "Keywords"


def keywords_source():
    """Return the module: a TypedDict for each class of options, with the same bases."""
    classes = []
    for group in option_groups():
        bases = [b for b in group.__bases__ if issubclass(b, Options) and b is not Options]
        inherited = {name for base in bases for name in base.model_fields}
        own = [name for name in group.names_in_order() if name not in inherited]
        parents = [*([class_name(base) for base in bases] or ["TypedDict"]), "total=False"]
        heading = f"class {class_name(group)}({', '.join(parents)}):"
        if len(heading) > 100:
            heading = "".join(
                [f"class {class_name(group)}(\n", *(f"    {p},\n" for p in parents), "):"]
            )
        lines = [f"    {name}: {keyword_type(group, name)} | None" for name in own]
        classes.append("\n".join([heading, *(lines or ["    pass"])]))
    return "\n\n".join([HEADING, *(text + "\n" for text in classes)])


if __name__ == "__main__":
    TARGET.write_text(keywords_source(), "utf-8", newline="\n")
