"""The option that chooses between editions of the published standards."""

from yearclass.options.base import Options, option


class StandardsOptions(Options):
    """Which edition of a species' length categories and standard weight is used."""

    revised_standards: bool = option(
        True,
        "Use the 2025 standards of Alabama and Spotted Bass, rather than the earlier ones.",
        panel="Size and condition",
    )
