"""An incident's records. They lie under the API's prefix, and so behind its token."""

from aiohttp import web

from gateway import records
from gateway.web.keys import GATEWAY

# A page may hold what a stranger typed, so it may load and run nothing.
_POLICY = "default-src 'none'; style-src 'unsafe-inline'; frame-ancestors 'none'"
_NO_INCIDENT = 0
_LONGEST_ID = 18


def install(app: web.Application, prefix: str) -> None:
    records.check(app[GATEWAY].site)
    app.router.add_get(f"{prefix}/incidents/{{id}}/exports/{{name}}", export)


async def export(request: web.Request) -> web.Response:
    gateway, given = request.app[GATEWAY], request.match_info["id"]
    is_number = given.isascii() and given.isdigit() and len(given) <= _LONGEST_ID
    incident = int(given) if is_number else _NO_INCIDENT
    try:
        when = request.query.get("at")
        at = records.read_moment(when, gateway.site.timezone) if when else None
        document = await records.export(gateway, incident, request.match_info["name"], at=at)
    except records.BadMoment as error:
        return web.json_response({"error": f"at: {error}"}, status=400)
    except records.Unknown as error:
        return web.json_response({"error": str(error)}, status=404)
    return respond(document)


def respond(document: records.Document) -> web.Response:
    is_page = document.content_type == "text/html"
    disposition = "inline" if is_page else "attachment"
    return web.Response(
        body=document.body,
        content_type=document.content_type,
        charset=None if document.filename.endswith(".xlsx") else "utf-8",
        headers={
            "Cache-Control": "no-store",
            "Content-Disposition": f'{disposition}; filename="{document.filename}"',
            "Content-Security-Policy": _POLICY,
            "X-Content-Type-Options": "nosniff",
        },
    )
