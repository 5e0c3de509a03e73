"""The result of one check of a written feed."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from enum import StrEnum

from cis2gtfs.base.text import clean

_EXAMPLES_KEPT = 5


class Severity(StrEnum):
    ERROR = "error"
    WARNING = "warning"
    INFO = "info"


@dataclass
class Notice:
    code: str
    severity: Severity
    count: int = 0
    examples: list[str] = field(default_factory=list)


@dataclass
class Check:
    format: str
    name: str
    # Why the check did not run; empty if it did.
    skipped: str = ""
    notices: dict[str, Notice] = field(default_factory=dict)

    def add(self, code: str, example: str, severity: Severity = Severity.ERROR) -> None:
        self.extend([Notice(code, severity, 1, [example])])

    def wants_example(self, code: str) -> bool:
        return code not in self.notices or len(self.notices[code].examples) < _EXAMPLES_KEPT

    def extend(self, notices: Iterable[Notice]) -> None:
        for new in notices:
            notice = self.notices.setdefault(new.code, Notice(new.code, new.severity))
            notice.count += new.count
            room = _EXAMPLES_KEPT - len(notice.examples)
            notice.examples += [clean(example[:500]) for example in new.examples[:room]]

    def count(self, severity: Severity) -> int:
        return sum(n.count for n in self.notices.values() if n.severity is severity)

    @property
    def errors(self) -> list[Notice]:
        return [n for n in self.notices.values() if n.severity is Severity.ERROR]
