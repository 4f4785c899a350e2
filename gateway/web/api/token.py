"""The bearer token that opens the API and the metrics."""

import hmac

from aiohttp import web

from gateway.web.api.answers import Refusal
from gateway.web.keys import SECRETS


def is_given(request: web.Request) -> bool:
    token = request.app[SECRETS].mci_api_token
    scheme, _, given = request.headers.get("Authorization", "").partition(" ")
    if token is None or scheme.lower() != "bearer":
        return False
    return hmac.compare_digest(_bytes(given.strip()), _bytes(token.get_secret_value()))


def demand() -> web.Response:
    cause = "Send the header Authorization: Bearer, with MCI_API_TOKEN."
    return Refusal(401, cause).response({"WWW-Authenticate": "Bearer"})


def _bytes(text: str) -> bytes:
    return text.encode(errors="surrogateescape")
