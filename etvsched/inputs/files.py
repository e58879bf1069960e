"""The one place where a user's file is opened, and unpacked if it is compressed."""

import importlib
import io
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from etvsched.errors import InputError
from etvsched.inputs.limits import MAX_ARCHIVE_MEMBERS, MAX_FILE_BYTES, MAX_FILE_MB, PastLimitError
from etvsched.inputs.mistakes import shown

ZIP = b"PK\x03\x04"
_PACKED_SUFFIXES = (".gz", ".bz2", ".xz", ".zip")
_COMPRESSIONS = {  # the module of the standard library → how its files begin
    "gzip": b"\x1f\x8b\x08",
    "bz2": b"BZh",
    "lzma": b"\xfd7zXZ\0",
}


def read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(MAX_FILE_BYTES + 1)  # a pipe has no size to ask for
    except FileNotFoundError:
        raise InputError(f"{path}: there is no such file") from None
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None
    except ValueError:
        raise InputError(f"{str(path)!r} is not a possible file name") from None
    if len(data) > MAX_FILE_BYTES:
        raise InputError(f"{path}: the file is larger than the limit of {MAX_FILE_MB} MB")
    return _unpacked(data, path)


def without_packing(path: Path) -> Path:
    """case.atsp for case.atsp.gz."""
    return path.with_name(path.stem) if path.suffix.lower() in _PACKED_SUFFIXES else path


@contextmanager
def reading_as(kind: str, path: Path, remedy: str) -> Iterator[None]:
    """Turn any exception that a library raises on a damaged file into an `InputError`."""
    try:
        yield
    except InputError:
        raise
    except PastLimitError as error:
        raise InputError(f"{path}: {error}") from None
    except Exception as error:
        raise InputError(
            f"{path}: this is not a readable {kind} "
            f"({type(error).__name__}: {shown(error)}); {remedy}"
        ) from None


def open_zip(data: bytes, path: Path) -> zipfile.ZipFile:
    _check_parts(data.count(b"PK\x01\x02"), path)
    archive = zipfile.ZipFile(io.BytesIO(data))
    _check_unpacked(sum(member.file_size for member in archive.infolist()), path)
    return archive


def read_member(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    # Only with these methods does the size bound the unpacking if the archive understates it.
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise zipfile.BadZipFile("unusual compression")
    with archive.open(member) as file:
        return file.read(member.file_size + 1)


def _unpacked(data: bytes, path: Path) -> bytes:
    for name, start in _COMPRESSIONS.items():
        if data.startswith(start):
            _check_parts(data.count(start), path)
            with (
                reading_as(f"{name} file", path, "it may be cut short, so fetch it again"),
                importlib.import_module(name).open(io.BytesIO(data)) as file,
            ):
                data = file.read(MAX_FILE_BYTES + 1)
            _check_unpacked(len(data), path)
            return data
    if data.startswith(ZIP):
        with reading_as(".xlsx or .ods workbook, or zip file", path, "save it again"):
            archive = open_zip(data, path)
            members = [m for m in archive.infolist() if m.file_size and not _is_metadata(m)]
            if len(members) == 1 and not members[0].filename.startswith("xl/"):
                return read_member(archive, members[0])
    return data


def _is_metadata(member: zipfile.ZipInfo) -> bool:
    return member.filename.startswith("__MACOSX/") or member.filename.endswith(".DS_Store")


def _check_parts(count: int, path: Path) -> None:
    """Callers count the parts by their signatures, since listing them is the slow step."""
    if count > MAX_ARCHIVE_MEMBERS:
        raise InputError(f"{path}: it has more than the limit of {MAX_ARCHIVE_MEMBERS:,} parts")


def _check_unpacked(size: int, path: Path) -> None:
    if size > MAX_FILE_BYTES:
        raise InputError(f"{path}: unpacked, the file is larger than the limit of {MAX_FILE_MB} MB")
