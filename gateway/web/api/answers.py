"""How the API answers, and how it refuses."""

from collections.abc import Iterator
from contextlib import contextmanager

from aiohttp import web
from pydantic import BaseModel, ValidationError

from gateway.web.api.models import Error

PREFIX = "/api/v1"

_MOST_MISTAKES = 5
_LONGEST_NAME = 50


class Refusal(Exception):
    def __init__(self, status: int, cause: str) -> None:
        super().__init__(status)
        self.status, self.cause = status, cause

    def response(self, headers: dict[str, str] | None = None) -> web.Response:
        response = respond(Error(error=self.cause), self.status)
        response.headers.update(headers or {})
        return response


def respond(body: BaseModel | str, status: int = 200) -> web.Response:
    """A string is JSON already."""
    text = body if isinstance(body, str) else body.model_dump_json()
    return web.json_response(text=text, status=status, headers={"Cache-Control": "no-store"})


@contextmanager
def mistakes_refused(model: type[BaseModel]) -> Iterator[None]:
    try:
        yield
    except ValidationError as error:
        causes = []
        for mistake in error.errors()[:_MOST_MISTAKES]:
            where = ".".join(map(str, mistake["loc"]))[:_LONGEST_NAME] or "The body"
            is_unknown = mistake["type"] == "extra_forbidden"
            advice = f"Unknown. Give {' and '.join(model.model_fields)}" if is_unknown else None
            causes.append(f"{where}: {advice or mistake['msg']}.")
        raise Refusal(400, " ".join(causes)) from None
