"""Checks that the `research` extra is installed."""

from importlib import import_module, metadata

from etvsched.errors import InputError


def require(library: str, needed_by: str) -> str:
    """Import the library, and return its name and version."""
    try:
        import_module(library)
    except ImportError as error:
        raise InputError(
            f"{needed_by} needs the research extra ({error}): install etvsched with [research], "
            "as in pip install '.[research]' in its source folder"
        ) from None
    return f"{library} {metadata.version(library)}"
