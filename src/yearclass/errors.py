"""The two ways in which yearclass declines to give a number."""


class YearclassError(ValueError):
    """Base of every error that yearclass raises on purpose."""


class InputError(YearclassError):
    """Input that the user must mend. The message names the place and the remedy."""


class NotEstimableError(YearclassError):
    """The data cannot support an analysis. The message says why; other analyses go on."""
