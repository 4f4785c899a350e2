"""A record as a response."""

from aiohttp import web

from gateway.records import Document

# A page may hold what a stranger typed, so it may load and run nothing.
_POLICY = "default-src 'none'; style-src 'unsafe-inline'; frame-ancestors 'none'"


def respond(document: Document) -> web.Response:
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
