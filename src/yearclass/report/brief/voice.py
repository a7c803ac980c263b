"""Inches spelt out, since outside the profession "the 10 in minimum" is misread."""

from dataclasses import dataclass
from typing import Any

from yearclass.notes import Voice
from yearclass.report.output.display import Display
from yearclass.simulate.regulation import Regulation


class _SpeltVoice(Voice):
    def length(self, mm: float) -> str:
        short = super().length(mm)
        return f"{short}ches" if self.us_units else short

    def rule(self, rule: Regulation) -> str:
        words = rule.describe(Voice(self.us_units).length)
        return words.replace(" in ", "-inch ")

    def _write(self, value: Any, spec: str) -> str:
        return self.rule(value) if isinstance(value, Regulation) else super()._write(value, spec)


@dataclass(frozen=True)
class BriefDisplay(Display):
    """Writes "15 inches" and "10-inch minimum"; metric lengths are as in the report."""

    def say(self, text: str) -> str:
        return _SpeltVoice(self.us, self.name_option).say(text)

    def length(self, mm: float) -> str:
        return _SpeltVoice(self.us).length(mm)

    def regulation(self, rule: object) -> str:
        return _SpeltVoice(self.us).rule(Regulation.parse(str(rule)))
