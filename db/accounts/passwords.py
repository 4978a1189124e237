"""Passwords, kept only as Argon2id hashes."""

import unicodedata
from functools import cache

from argon2 import PasswordHasher
from argon2.exceptions import InvalidHashError, VerificationError

from labledger.errors import InputError
from labledger.translations import _

SHORTEST = 10
LONGEST = 1024

_hasher = PasswordHasher()


def hash_password(password: str) -> str:
    if not SHORTEST <= len(password) <= LONGEST:
        raise InputError(_("A password has from {least} to {most} characters.", least=SHORTEST, most=LONGEST))
    return _hasher.hash(_normal(password))


def matches(stored: str | None, password: str) -> bool:
    """With no stored hash it takes just as long, so the delay does not tell which names exist."""
    try:
        return _hasher.verify(stored or _decoy(), _normal(password[: LONGEST + 1])) and stored is not None
    except (VerificationError, InvalidHashError):
        return False


def _normal(password: str) -> bytes:
    # Keyboards differ in whether й is one code point or two.
    return unicodedata.normalize("NFKC", password).encode(errors="surrogatepass")


@cache
def _decoy() -> str:
    return _hasher.hash("")
