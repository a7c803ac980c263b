"""The two ways in which yearclass declines to give a number, and the one in which it warns."""

from yearclass.notes import Note


class YearclassError(ValueError):
    """Base of every error that yearclass raises on purpose."""

    @property
    def note(self) -> Note:
        """The message, for a front to word."""
        message = self.args[0] if self.args else ""
        if isinstance(message, Note):
            return message
        return Note.problem("error", "{message}", message=str(message))


class InputError(YearclassError):
    """Input that the user must mend. The message names the place and the remedy."""


class NotEstimableError(YearclassError):
    """The data cannot support an analysis. The message says why; other analyses go on."""


class YearclassWarning(UserWarning):
    """A caution from an estimator: its result stands, but there is something to check."""

    @property
    def note(self) -> Note:
        """The message, whose ``code`` stays the same when its words change."""
        return YearclassError(*self.args).note
