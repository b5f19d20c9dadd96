"""Writes that leave either the old file or the whole new one."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from finarray.errors import FinarrayError


def cannot_write(path: Path, error: OSError) -> FinarrayError:
    return FinarrayError(
        f"cannot write {path}: {error.strerror or error}. "
        "Free some space or choose another folder; earlier files are intact."
    )


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a scratch path, which replaces `path` when the block ends without error."""
    scratch = path.with_name(f".partial-{path.name}")  # one left by a kill is used again
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        yield scratch
        with scratch.open("rb") as file:
            os.fsync(file.fileno())
        scratch.replace(path)
    except OSError as error:
        raise cannot_write(path, error) from None
    finally:
        with suppress(OSError):
            scratch.unlink()


def write(path: Path, content: str | bytes) -> None:
    """Write a file atomically, making its folder if need be. Text is written as UTF-8."""
    with replacing(path) as scratch:
        scratch.write_bytes(content.encode() if isinstance(content, str) else content)
