"""Writing a file so that a failure leaves no part of it, and no input is replaced."""

import contextlib
import errno
import os
import shutil
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import BinaryIO

FilePath = str | os.PathLike[str]


def check_output(path: FilePath, inputs: Iterable[FilePath | None] = ()) -> None:
    """Refuse a path that cannot or must not be written. Call it before any long work.

    Among the inputs, "-" is standard input and None is ignored.
    """
    target = _target(path)
    if target.is_dir():
        raise ValueError(f"the output {os.fspath(path)!r} is a folder: name a file")
    if not target.parent.is_dir():
        raise ValueError(f"the folder of the output {os.fspath(path)!r} does not exist")
    if target.is_file() and any(_is_same(target, source) for source in inputs):
        raise ValueError(f"the output {os.fspath(path)!r} is the input file: choose another name")
    if not os.access(target if target.exists() else target.parent, os.W_OK):
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES), os.fspath(path))


@contextlib.contextmanager
def atomic_output(path: FilePath, inputs: Iterable[FilePath | None] = ()) -> Iterator[BinaryIO]:
    """A binary file that takes the place of `path` only if the block ends without an error."""
    check_output(path, inputs)
    if os.path.exists(path) and not os.path.isfile(path):  # a pipe or device cannot be replaced
        with open(path, "wb") as file:
            yield file
        return
    target = _target(path)
    draft = target.with_name(f".dpci-{os.urandom(6).hex()}.part")
    try:
        with open(draft, "xb") as file:
            if target.exists():
                shutil.copymode(target, draft)
            yield file
            file.flush()
            os.fsync(file.fileno())
        os.replace(draft, target)
    finally:
        draft.unlink(missing_ok=True)


def _target(path: FilePath) -> Path:
    """The file behind any links, so that writing leaves them in place."""
    expanded = Path(path).expanduser()
    is_device = expanded.exists() and not expanded.is_file()
    return expanded if is_device else Path(os.path.realpath(expanded))


def _is_same(target: Path, source: FilePath | None) -> bool:
    if source is None:
        return False
    try:
        status = os.fstat(sys.stdin.fileno()) if source == "-" else _target(source).stat()
    except OSError:  # no such file, or a standard input that is not one
        return False
    return os.path.samestat(target.stat(), status)
