"""Writing a file so that it appears whole or not at all."""

import errno
import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from labledger.errors import InputError, LabledgerError, disk_is_full
from labledger.translations import _

_PREFIX = ".labledger-"


@contextmanager
def replacing(path: Path, *, private: bool = False) -> Iterator[Path]:
    """A draft in a scratch folder, which takes the place of `path` only when it is complete."""
    if path.is_dir() or not path.parent.is_dir():
        raise InputError(_("{file}: a file cannot be written there.", file=path))
    # Beside the target: a system's temporary folder may be small, and a rename cannot cross disks.
    with scratch_folder(path.parent, path, private=private) as folder:
        draft = folder / "draft"
        yield draft
        with draft.open("r+b") as written:
            os.fsync(written.fileno())
        if private:
            _restrict(draft, 0o600)
        draft.replace(path)


@contextmanager
def scratch_folder(parent: Path, purpose: Path, *, private: bool = False) -> Iterator[Path]:
    """A hidden folder, which a later one clears if this process is killed. A fault in it names `purpose`.

    Not from `tempfile`: on Windows its folders give their files rights that shut colleagues out.
    """
    _clear_abandoned(parent)
    folder = parent / f"{_PREFIX}{secrets.token_hex(4)}"
    with _claimed(folder):
        try:
            folder.mkdir()
            if private:
                _restrict(folder, 0o700)
            yield folder
        except LabledgerError:
            raise
        except Exception as error:
            # Each library that writes a file has its own exception for a full disk.
            if disk_is_full(parent) and getattr(error, "errno", None) != errno.EROFS:
                raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC), str(purpose)) from error
            if isinstance(error, OSError) and error.errno and folder.name in str(error.filename or folder):
                raise OSError(error.errno, error.strerror, str(purpose)) from error
            raise
        finally:
            shutil.rmtree(folder, ignore_errors=True)


def _restrict(path: Path, mode: int) -> None:
    with suppress(OSError):  # a memory stick or a share may have no modes
        path.chmod(mode)


def _clear_abandoned(parent: Path) -> None:
    for folder in parent.glob(_PREFIX + "?" * 8):
        with _claimed(folder) as abandoned:
            if abandoned:
                shutil.rmtree(folder, ignore_errors=True)


@contextmanager
def _claimed(folder: Path) -> Iterator[bool]:
    """The system frees the lock when its holder dies, which tells an abandoned folder from one in use."""
    from filelock import FileLock

    file = folder.with_name(f"{folder.name}.lock")
    lock = FileLock(file, blocking=False, thread_local=False)
    with suppress(OSError, NotImplementedError):
        lock.acquire()
    try:
        yield lock.is_locked
    finally:
        if lock.is_locked:
            lock.release()
            with suppress(OSError):
                file.unlink()
