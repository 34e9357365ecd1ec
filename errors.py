"""The errors that Oroshi raises on purpose."""

from collections.abc import Iterable
from difflib import get_close_matches


class OroshiError(Exception):
    """A failure whose message is all that a user needs."""


class InputError(OroshiError, ValueError):
    """Bad input. The message names the file or key, the value and the remedy."""


class Unstable(OroshiError):
    """A march in time has blown up."""


class Interrupted(KeyboardInterrupt):
    """A run was told to stop, and has written a checkpoint."""


def explained(error: BaseException) -> str:
    """What to tell a user in place of a traceback."""
    if isinstance(error, OroshiError | OSError | KeyboardInterrupt):
        return str(error) or "Interrupted."
    if isinstance(error, MemoryError):
        return "The machine ran out of memory. Use a larger grid.spacing or a smaller area."
    return f"{type(error).__name__}: {error}\nThis may be a fault in Oroshi; set OROSHI_DEBUG=1 for the traceback."


def suggestion(word: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known word, or else lists them all."""
    known = list(known)
    if close := get_close_matches(word.lower(), known, n=1):
        return f"Did you mean '{close[0]}'?"
    return f"Choose from: {', '.join(known)}."
