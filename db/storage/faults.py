"""A database's failure in words that name the cause and the place."""

import errno
import os
import sqlite3
from pathlib import Path

import sqlalchemy as sa

from labledger.errors import InputError, LabledgerError, disk_is_full, system_cause
from labledger.translations import _

# PostgreSQL's classes "data exception" and "program limit exceeded".
_OF_A_VALUE = ("22", "54")
_UNTRANSLATABLE, _DEPENDED_ON, _DISK_FULL = "22P05", "2BP01", "53100"


def failure(fault: BaseException, place: str, path: Path | None) -> LabledgerError:
    """`path` is the file of a SQLite warehouse."""
    state = getattr(fault, "sqlstate", None) or ""
    cause = sqlite_cause(fault, path) if path else _server_cause(fault, state)
    kind = InputError if state.startswith(_OF_A_VALUE) else LabledgerError
    return kind(_("The warehouse {place} failed: {cause}", place=place, cause=cause))


def driver_error(error: BaseException) -> BaseException:
    return error.orig if isinstance(error, sa.exc.DBAPIError) and error.orig else error


def sqlite_code(error: BaseException) -> int:
    """The primary result code, or 0."""
    return int(getattr(driver_error(error), "sqlite_errorcode", 0)) & 0xFF


def sqlite_cause(error: BaseException, path: Path) -> str:
    code = sqlite_code(error)
    if code in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB):
        return _("The file is damaged. Restore a backup to a new path.")
    if code == sqlite3.SQLITE_BUSY:
        return _("Another program has locked the file.")
    # SQLite reports a disk that cannot take its log, or even the log's index, in any of these ways.
    if code in (sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR, sqlite3.SQLITE_CANTOPEN, sqlite3.SQLITE_READONLY):
        if code == sqlite3.SQLITE_READONLY or not os.access(path.parent, os.W_OK):
            return _("The file or its folder is read-only. SQLite writes there even to read.")
        if disk_is_full(path.parent):
            return system_cause(errno.ENOSPC)
        if code == sqlite3.SQLITE_FULL:
            return _("Its disk, or that of the temporary folder, has too little room.")
        return _("The system refused to read or write the file. Check its rights, the quota and the disk.")
    return _first_line(driver_error(error))


def _server_cause(error: BaseException, state: str) -> str:
    if state == _DISK_FULL:
        return _("The database server's disk is full.")
    if state == _UNTRANSLATABLE:
        return _("Its encoding cannot hold this text. Back it up, and restore it into a UTF8 database.")
    if state == _DEPENDED_ON:
        return _(
            "Something of your own in the database depends on labledger's tables or views: {detail}. "
            "Nothing was changed. Drop it first, and create it again afterwards.",
            detail="; ".join(str(error.diag.message_detail).splitlines()),  # type: ignore[attr-defined]
        )
    return _first_line(error)


def _first_line(error: BaseException) -> str:
    return str(error).strip().partition("\n")[0]
