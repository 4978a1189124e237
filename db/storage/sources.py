"""The imported files themselves, kept byte for byte under their SHA-256."""

import hashlib
import zlib
from collections.abc import Iterator
from contextlib import suppress
from typing import BinaryIO

import sqlalchemy as sa

from db.schema.facts import source_piece
from labledger.errors import LabledgerError
from labledger.translations import _

_PIECE_BYTES = 8 * 2**20


def store_source(connection: sa.Connection, file: BinaryIO) -> str:
    """Returns the hash. A file that is already held is not stored again."""
    file.seek(0)
    digest = hashlib.sha256()
    while piece := file.read(_PIECE_BYTES):
        digest.update(piece)
    sha256 = digest.hexdigest()
    if not _positions(connection, sha256):
        file.seek(0)
        for position, piece in enumerate(iter(lambda: file.read(_PIECE_BYTES), b"")):
            row = {"sha256": sha256, "position": position, "content": zlib.compress(piece, 1)}
            connection.execute(source_piece.insert(), row)
    return sha256


def source_pieces(connection: sa.Connection, sha256: str) -> Iterator[bytes]:
    for position in _positions(connection, sha256):
        piece = sa.select(source_piece.c.content).filter_by(sha256=sha256, position=position)
        yield zlib.decompress(connection.execute(piece).scalar_one())


def checked_source(connection: sa.Connection, sha256: str, name: str) -> Iterator[bytes]:
    """As `source_pieces`, but not one byte is given of a file that is no longer what was stored."""
    digest = hashlib.sha256()
    with suppress(zlib.error, TypeError):
        for piece in source_pieces(connection, sha256):
            digest.update(piece)
    if digest.hexdigest() != sha256:
        raise LabledgerError(_("The stored copy of {file} was altered or removed.", file=name))
    return source_pieces(connection, sha256)


def _positions(connection: sa.Connection, sha256: str) -> list[int]:
    query = sa.select(source_piece.c.position).filter_by(sha256=sha256).order_by(source_piece.c.position)
    return list(connection.scalars(query))
