"""previous/<n>/: the results that made way for another experiment."""

import shutil
from collections.abc import Container, Iterable, Iterator
from contextlib import suppress
from pathlib import Path

from etvsched.errors import InputError
from etvsched.experiment.store.manifest import Manifest
from etvsched.experiment.store.record import Record
from etvsched.experiment.store.results import MANIFEST, read_manifest, read_records

_PREVIOUS = "previous"


def archive(folder: Path, names: Iterable[str], copied: Container[str] = ()) -> Path:
    """Move the named files to a new previous/<n>, but only copy some. Returns that folder."""
    place = folder / _PREVIOUS / str(max(_numbers(folder), default=0) + 1)
    place.mkdir(parents=True)
    # Both folders hold the manifest until the end, so a crash leaves both readable.
    shutil.copy(folder / MANIFEST, place)
    for name in (Path(name).name for name in names):
        with suppress(FileNotFoundError):
            (shutil.copy if name in copied else Path.rename)(folder / name, place / name)
    return place


def earlier_records(folder: Path, manifest: Manifest) -> Iterator[tuple[Path, list[Record]]]:
    """The archived trials of this experiment by folder, newest first, back to its last --fresh."""
    if manifest.started_fresh:
        return
    for number in sorted(_numbers(folder), reverse=True):
        place = folder / _PREVIOUS / str(number)
        try:
            earlier = read_manifest(place)
            if earlier.fingerprint != manifest.fingerprint:
                continue
            records = read_records(place)
        except (InputError, OSError):  # those trials simply run again
            continue
        then, now = earlier.algorithm_code, manifest.algorithm_code
        yield place, [r for r in records if then.get(r.algorithm) == now.get(r.algorithm)]
        if earlier.started_fresh:
            return


def _numbers(folder: Path) -> list[int]:
    names = (path.name for path in folder.glob(f"{_PREVIOUS}/*"))
    return [int(name) for name in names if name.isascii() and name.isdigit()]
