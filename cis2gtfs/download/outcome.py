"""How one source fared."""

from dataclasses import dataclass, field


@dataclass
class Outcome:
    source: str
    downloaded: int = 0
    unchanged: int = 0
    # Each names the cause, and how to get the file by hand.
    failures: list[str] = field(default_factory=list)
    # Change files that are broken at the source. They are no failure of the run.
    broken: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    # Whether a failure here means that the run did not do its job.
    essential: bool = False

    def fail(self, url: str, cause: object, target: object) -> None:
        self.failures.append(f"{url}: {cause}. Run again, or save it by hand as {target}.")
