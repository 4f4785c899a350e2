"""The API's description in OpenAPI 3.1. Every schema in it is made from a model."""

import json
from functools import cache
from typing import Any

from aiohttp import web
from pydantic import BaseModel
from pydantic.json_schema import models_json_schema

from gateway.records import listing
from gateway.web.api import models
from gateway.web.api.answers import PREFIX, respond
from gateway.web.api.commands import KEY_HEADER, KEY_PATTERN

Json = dict[str, Any]

_BODIES: list[type[BaseModel]] = [
    models.IncidentList,
    models.IncidentDetail,
    models.EventPage,
    models.Command,
    models.CommandResult,
    models.WebhookList,
    models.Error,
]
_SCHEMAS = "#/components/schemas/{model}"
_ALWAYS = {401: "The token is missing or wrong.", 503: "The database is down. Try again."}

routes = web.RouteTableDef()


@routes.get(f"{PREFIX}/openapi.json")
async def show_description(request: web.Request) -> web.Response:
    return respond(_as_text())


@cache
def _as_text() -> str:
    return json.dumps(describe())


def describe() -> Json:
    _, made = models_json_schema([(each, "validation") for each in _BODIES], ref_template=_SCHEMAS)
    schemas = made["$defs"]
    schemas["Event"] = schemas["EventPage"]["properties"]["events"]["items"]
    schemas["EventPage"]["properties"]["events"]["items"] = _reference("Event")
    token = {"type": "http", "scheme": "bearer", "description": "MCI_API_TOKEN"}
    return {
        "openapi": "3.1.0",
        "info": {
            "title": "mci-gateway",
            "version": "1",
            "description": "Fields and types of event may be added. Pass over unknown ones.",
        },
        "security": [{"token": []}],
        "paths": {f"{PREFIX}{path}": methods for path, methods in _paths().items()},
        "webhooks": {"event": {"post": _webhook()}},
        "components": {"schemas": schemas, "securitySchemes": {"token": token}},
    }


def _paths() -> Json:
    incident = _parameter("id", "path", "The incident.", type="integer", minimum=1, examples=[1])
    unknown = {404: "There is no such incident. The error lists those that there are."}
    return {
        "/incidents": {"get": _operation("listIncidents", "Every incident.", models.IncidentList)},
        "/incidents/{id}": {
            "get": _operation(
                "getIncident", "An incident and its patients.", models.IncidentDetail, unknown
            )
            | {"parameters": [incident]}
        },
        "/incidents/{id}/exports/{name}": {"get": _export(incident)},
        "/events": {"get": _events()},
        "/commands": {"post": _command()},
        "/webhooks": {
            "get": _operation("listWebhooks", "How each webhook is doing.", models.WebhookList)
        },
        "/openapi.json": {"get": _operation("getDescription", "This description.")},
    }


def _export(incident: Json) -> Json:
    errors = {400: "`at` cannot be read.", 404: "No such incident or record, or none by then."}
    operation = _operation("getExport", "One of an incident's records.", errors=errors)
    operation["responses"]["200"]["content"] = {kind: {} for kind in listing.CONTENT_TYPES.values()}
    name = _parameter("name", "path", "The record.", type="string", enum=listing.names())
    when = "As it stood at this ISO 8601 time. Without an offset, it is in the site's zone."
    at = _parameter("at", "query", when, type="string", examples=["2026-03-14T14:32"])
    return operation | {"parameters": [incident, name, at]}


def _events() -> Json:
    errors = {400: "A parameter is wrong.", 409: "`after` is past the newest event."}
    fields = models.EventQuery.model_json_schema()["properties"]
    parameters = [_parameter(name, "query", **schema) for name, schema in fields.items()]
    operation = _operation("listEvents", "A page of the event feed.", models.EventPage, errors)
    return operation | {"parameters": parameters}


def _command() -> Json:
    errors = {
        400: "The body or the key is malformed.",
        409: "The key was used for another command.",
        413: "The request is too large.",
        422: "The member is not on the roster.",
    }
    summary = "Send a text in a member's name."
    operation = _operation("submitCommand", summary, models.CommandResult, errors)
    pending = "Stored, and not yet handled. Repeat the request to get the replies."
    operation["responses"]["202"] = {"description": pending} | _content("CommandResult")
    once = "New for each command, and the same for each retry of it."
    return operation | {
        "parameters": [_parameter(KEY_HEADER, "header", once, type="string", pattern=KEY_PATTERN)],
        "requestBody": {"required": True} | _content("Command"),
    }


def _webhook() -> Json:
    headers = {
        "webhook-id": "The same each time that an event is sent again.",
        "webhook-timestamp": "Of this try, in seconds since 1970.",
        "webhook-signature": "`v1,` and an HMAC-SHA256 in base64, for each secret.",
    }
    return {
        "operationId": "receiveEvent",
        "summary": "An event, signed as Standard Webhooks specifies.",
        "security": [],
        "parameters": [
            _parameter(n, "header", about, type="string") for n, about in headers.items()
        ],
        "requestBody": {"required": True} | _content("Event"),
        "responses": {
            "2XX": {"description": "Taken."},
            "default": {"description": "It is sent again, and later events wait."},
        },
    }


def _operation(
    name: str,
    summary: str,
    gives: type[BaseModel] | None = None,
    errors: dict[int, str] | None = None,
) -> Json:
    success = {"description": "Success."} | _content(gives.__name__ if gives else None)
    failures = {
        str(status): {"description": cause} | _content("Error")
        for status, cause in sorted((_ALWAYS | (errors or {})).items())
    }
    return {"operationId": name, "summary": summary, "responses": {"200": success} | failures}


def _parameter(name: str, place: str, description: str, **schema: Any) -> Json:
    about = {"name": name, "in": place, "description": description}
    return about | {"required": place != "query", "schema": schema}


def _content(model: str | None) -> Json:
    return {"content": {"application/json": {"schema": _reference(model) if model else {}}}}


def _reference(model: str) -> Json:
    return {"$ref": _SCHEMAS.format(model=model)}
