"""From a fish survey to the predicted outcome of each harvest regulation.

    import yearclass as yc

    survey = yc.read_survey("bass.xlsx")
    result = yc.assess(survey, by="lake", regulations=["none", "min:305", "min:356"])
    result.save("out")

The names offered here are the public interface. They load on first use, so that the command
starts quickly.
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING
from typing import Any as _Any

__version__ = "0.2.0"

if TYPE_CHECKING:
    from yearclass.api.public import *  # noqa: F403


def __getattr__(name: str) -> _Any:
    if name == "__all__" or not name.startswith("_"):
        public = _import_module("yearclass.api.public")
        if name == "__all__" or name in public.__all__:
            return getattr(public, name)
    raise AttributeError(f"module 'yearclass' has no attribute '{name}'")


def __dir__() -> list[str]:
    return [*__getattr__("__all__"), "__version__"]
