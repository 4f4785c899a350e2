"""Mistakes in a file, worded for the person who must mend them."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from gateway.errors import SetupError
from gateway.names import bare, suggestion


class Mistake(Exception):
    def __init__(self, where: str, advice: str) -> None:
        super().__init__(f"{where}: {advice}")


@contextmanager
def mistakes_in(path: Path) -> Iterator[None]:
    try:
        yield
    except Mistake as mistake:
        raise SetupError(f"{path}: {mistake}") from None
    except OSError as error:
        advice = "Check the path, and that the gateway's user may read it."
        raise SetupError(f"{path}: {error.filename}: {error.strerror}. {advice}") from None


def known(word: str, ids: Iterable[str], *, where: str, what: str) -> str:
    """The ID as it is spelled where it is defined."""
    spelled = {each.casefold(): each for each in ids}
    if word.casefold() not in spelled:
        raise Mistake(where, f'"{word}" is not {what}. {suggestion(word, spelled.values())}')
    return spelled[word.casefold()]


def refuse_repeats(ids: Iterable[str], *, table: str) -> None:
    seen = set()
    for each in ids:
        if each.casefold() in seen:
            raise Mistake(f"{table}[{each}].id", f"another {table} has this ID. Give each its own.")
        seen.add(each.casefold())


def refuse_shared_names(names: dict[str, Iterable[str]], *, table: str) -> None:
    """A word that names two things could only be guessed at when someone texts it."""
    owners: dict[str, str] = {}
    for owner, words in names.items():
        for word in (owner, *words):
            first = owners.setdefault(bare(word), owner)
            if first != owner:
                advice = f'"{word}" also names {first}. Keep it for one of them.'
                raise Mistake(f"{table}[{owner}]", advice)
