"""What a run was asked to do, with all that was left open settled."""

from collections.abc import Iterable, Sequence
from datetime import date
from pathlib import Path
from typing import NamedTuple

from cis2gtfs.base.days import Window
from cis2gtfs.base.workers import usable_cores
from cis2gtfs.errors import SettingsError, inaccessible
from cis2gtfs.inputs import download_folder
from cis2gtfs.settings import PathLike, Settings, window_of


class Job(NamedTuple):
    inputs: Sequence[Path]
    # With the reference data that was found among the inputs. They do not change after this.
    settings: Settings
    today: date
    window: Window
    # The number of worker processes. With 0, all is done in this one.
    workers: int
    # Folders within the inputs that hold no messages.
    ignored: Sequence[Path]
    # The rail network to draw on, given or found.
    network: Path | None
    cache: Path | None


def input_paths(inputs: Iterable[PathLike]) -> list[Path]:
    if paths := [Path(path) for path in inputs]:
        return paths
    raise SettingsError("No input was given. Name a file, an archive or a folder.")


def resolve(
    inputs: Sequence[Path], settings: Settings, today: date, output: Path | None = None
) -> Job:
    try:
        references = download_folder.reference_folders(inputs)
        settings = download_folder.with_reference(settings, references)
        network = settings.rail_network or download_folder.network_in(references)
        cache = download_folder.default_cache(inputs) if settings.cache is True else settings.cache
    except OSError as error:
        raise inaccessible(inputs[0], error) from None
    ignored = [*references, *filter(None, [output])]
    return Job(
        inputs,
        settings,
        today,
        window_of(settings, today),
        jobs if (jobs := settings.jobs or usable_cores()) > 1 else 0,
        ignored,
        Path(network) if network and settings.shapes == "auto" else None,
        Path(cache) if cache else None,
    )
