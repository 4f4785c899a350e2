"""What the rest of the gateway asks of a database."""

from collections.abc import Awaitable, Callable, Iterator
from contextlib import AbstractAsyncContextManager, contextmanager
from typing import Concatenate, ParamSpec, Protocol, TypeVar

from sqlalchemy import Connection
from sqlalchemy.exc import DBAPIError, IntegrityError, StatementError

from gateway.channels.base import Unavailable
from gateway.store.bells import Bells

P = ParamSpec("P")
T = TypeVar("T")
Query = Callable[Concatenate[Connection, P], T]


class Rejected(Unavailable):
    """The database works, but will never take these values."""


class Runner(Protocol):
    async def run(self, query: Query[P, T], /, *args: P.args, **kwargs: P.kwargs) -> T:
        """Run a short query that may write. All of it is stored durably, or none."""


class Database(Runner, Protocol):
    """Any fault of the database is raised as `Unavailable`, and passes by itself."""

    bells: Bells

    async def read(self, query: Query[P, T], /, *args: P.args, **kwargs: P.kwargs) -> T:
        """Run a query that may be slow, on one snapshot, without holding up `run`."""

    def turn(self) -> AbstractAsyncContextManager[Runner]:
        """Shut out every other gateway's turn. Write once in it: that is stored when it ends.

        Records and letters are only added in a turn, so their numbers are in order of commit.
        """

    async def lead(self, duty: str, work: Callable[[], Awaitable[None]]) -> None:
        """Wait until no other gateway has this duty, then work for as long as that is sure."""

    async def close(self) -> None: ...


@contextmanager
def faults_as_unavailable(*kinds: type[Exception]) -> Iterator[None]:
    """Name only the kind of fault, since a driver's message may quote the values."""
    try:
        yield
    except kinds as error:
        cause = getattr(error, "orig", None) or error
        code = getattr(cause, "sqlite_errorname", None) or getattr(cause, "sqlstate", None) or ""
        fault = Rejected if _is_about_values(error, code) else Unavailable
        raise fault(f"{type(cause).__name__} {code}".strip()) from None


def _is_about_values(error: Exception, code: str) -> bool:
    never_sent = isinstance(error, StatementError) and not isinstance(error, DBAPIError)
    bad_or_too_big = code.startswith(("22", "54", "SQLITE_TOOBIG"))
    return never_sent or bad_or_too_big or isinstance(error, IntegrityError | OverflowError)
