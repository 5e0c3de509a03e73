"""How one source fared."""

from dataclasses import dataclass, field

from cis2gtfs.download.client import Moved


@dataclass
class FetchResult:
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
    # For each address that redirects to another host, where it leads.
    moved: dict[str, str] = field(default_factory=dict)

    def fail(self, url: str, cause: object, target: object) -> None:
        self.fail_with(url, cause, f"Run again, or save it by hand as {target}.")

    def fail_with(self, url: str, cause: object, remedy: str) -> None:
        if isinstance(cause, Moved):
            self.moved[cause.asked] = cause.address
        self.failures.append(f"{url}: {cause}. {remedy}")

    def with_new_address(self, flag: str, configured: str) -> "FetchResult":
        """If the source has moved, say which option takes its new address."""
        for asked, target in list(self.moved.items())[:1]:
            # The request added something to the configured address, which must come off again.
            added = asked.removeprefix(configured).partition("?")[0]
            address = target.partition("?")[0].removesuffix(added) if added else target
            self.failures[-1] += f" If the source has moved there, use {flag} {address}"
        return self
