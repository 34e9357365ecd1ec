"""The errors that Oroshi raises on purpose."""

from collections.abc import Iterable
from difflib import get_close_matches


class OroshiError(Exception):
    """A failure whose message is all that a user needs."""


class InputError(OroshiError, ValueError):
    """Bad input. The message names the file or key, the value and the remedy."""


def suggestion(word: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known word, or else lists them all."""
    known = list(known)
    if close := get_close_matches(word.lower(), known, n=1):
        return f"Did you mean '{close[0]}'?"
    return f"Choose from: {', '.join(known)}."
