"""Convert the Czech railway timetable (CZPTT XML) to validated GTFS and NeTEx.

The names in `__all__` are the public API. Every submodule is internal. The machinery is
imported on first use, so that `--help` and worker processes start quickly.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from cis2gtfs.errors import ConversionError, SettingsError
from cis2gtfs.version import __version__

if TYPE_CHECKING:
    from cis2gtfs.settings import PathLike, Settings

__all__ = ["ConversionError", "Result", "Settings", "SettingsError", "__version__", "convert"]


@dataclass(frozen=True, kw_only=True)
class Result:
    """What a conversion published."""

    gtfs: Path | None
    netex: Path | None
    # The content of report.json, described in docs/report.md.
    report: dict[str, Any]

    def __repr__(self) -> str:
        """A national report has nearly a megabyte, so only its verdict is shown."""
        report = f"{{'verdict': {self.report.get('verdict')!r}, ...}}"
        return f"Result(gtfs={self.gtfs!r}, netex={self.netex!r}, report={report})"


def convert(
    inputs: "PathLike | Iterable[PathLike]",
    output: "PathLike",
    settings: "Settings | None" = None,
    **options: Any,
) -> Result:
    """Convert CZPTT files, archives or folders, and publish the feeds in the folder `output`.

    `options` are fields of `Settings`, and override `settings`. Raises SettingsError for a wrong
    option, and ConversionError when nothing was published; earlier feeds are then untouched.
    """
    from cis2gtfs.base.progress import Stages
    from cis2gtfs.inputs.job import input_paths
    from cis2gtfs.pipeline import run
    from cis2gtfs.publish.write import FILES
    from cis2gtfs.settings import Settings, check_names

    check_names(options)
    given = inputs if isinstance(inputs, Iterable) and not isinstance(inputs, str) else [inputs]
    folder = Path(output)
    report = run(input_paths(given), replace(settings or Settings(), **options), folder, Stages())
    if report["error"]:
        error = ConversionError(report["error"])
        error.report = report
        raise error
    published = {feed["file"] for feed in report["feeds"]}
    gtfs, netex = (folder / name if name in published else None for name in FILES["all"])
    return Result(gtfs=gtfs, netex=netex, report=report)


def __getattr__(name: str) -> object:
    if name == "Settings":
        from cis2gtfs.settings import Settings

        return Settings
    raise AttributeError(f"module 'cis2gtfs' has no attribute {name!r}")
