"""Sessions, forgery checks and security headers."""

import hmac
import ipaddress
from collections.abc import Awaitable, Callable
from dataclasses import dataclass
from functools import wraps

from aiohttp import web
from aiohttp.typedefs import Handler
from yarl import URL

from gateway.site.members import Member
from gateway.store import sessions
from gateway.web.board.board import BOARD, Board
from gateway.web.board.look import Look, Screen

COOKIE = "mci_board"
_COOKIE_SECONDS = 400 * 24 * 3600  # the most that browsers allow; the server ends the session
_LOCAL_NAMES = (".local", ".lan", ".internal", ".home.arpa", ".localhost")

_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "
        "connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'self'"
    ),
    "X-Frame-Options": "SAMEORIGIN",
    "X-Content-Type-Options": "nosniff",
    "X-Robots-Tag": "noindex",
    "Referrer-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cache-Control": "no-store",
}


@dataclass(frozen=True)
class Visit:
    """A request from someone who is signed in."""

    request: web.Request
    board: Board
    member: Member
    token: str
    form: dict[str, str]

    @property
    def csrf(self) -> str:
        return hmac.new(self.token.encode(), b"csrf", "sha256").hexdigest()

    def asked(self, name: str) -> str:
        """A field of the form, or else of the query string."""
        return self.form.get(name, self.request.query.get(name, ""))

    async def screen(self, view: str) -> Screen:
        named = await self.board.incident(self.asked("incident"))
        return Screen(self.member, view, named.id if named else None)

    async def look(self, view: str) -> Look:
        named = await self.board.incident(self.asked("incident"))
        world = await self.board.gateway.settled_world()
        return self.board.painter.look(world, Screen(self.member, view), named)


async def add_headers(request: web.Request, response: web.StreamResponse) -> None:
    if request.path == "/board" or request.path.startswith("/board/"):
        for name, value in _HEADERS.items():
            response.headers.setdefault(name, value)


def signed_in(handler: Callable[[Visit], Awaitable[web.StreamResponse]]) -> Handler:
    @wraps(handler)
    async def guarded(request: web.Request) -> web.StreamResponse:
        board, token = request.app[BOARD], request.cookies.get(COOKIE, "")
        gateway = board.gateway
        now, roster = gateway.clock.now(), gateway.site.roster
        found = await gateway.db.run(sessions.resume, [token], roster, now) if token else {}
        if token not in found:
            raise board.refusal(web.HTTPUnauthorized, "signed_out")
        visit = Visit(request, board, found[token], token, await _form(request))
        if request.method == "POST":
            check_origin(request)
            if not _is_own_form(visit):
                raise board.refusal(web.HTTPForbidden, "forged")
        return await handler(visit)

    return guarded


def _is_own_form(visit: Visit) -> bool:
    given = visit.form.get("csrf", "")
    return hmac.compare_digest(given.encode(errors="replace"), visit.csrf.encode())


async def _form(request: web.Request) -> dict[str, str]:
    try:
        return {key: it for key, it in (await request.post()).items() if isinstance(it, str)}
    except (ValueError, LookupError):
        raise request.app[BOARD].refusal(web.HTTPBadRequest, "bad_request") from None


def check_origin(request: web.Request, root: str = "") -> None:
    """Browsers send Sec-Fetch-Site only over HTTPS and to localhost, but Origin everywhere."""
    board = request.app[BOARD]
    if site := request.headers.get("Sec-Fetch-Site"):
        is_ours = site in ("same-origin", "none")
    else:
        origin = request.headers.get("Origin")
        public = str(URL(board.gateway.site.settings.http.base_url).origin())
        is_ours = origin in (None, public, f"http://{request.host}", f"https://{request.host}")
    if not is_ours:
        raise board.refusal(web.HTTPForbidden, "forged", root=root)


def set_cookie(request: web.Request, response: web.StreamResponse, token: str) -> None:
    """Lax, since the board is opened from links in other apps."""
    public = request.app[BOARD].gateway.site.settings.http.base_url
    origin = request.headers.get("Origin", "")
    https = public.lower().startswith("https:") or origin.startswith("https:")
    response.set_cookie(
        COOKIE,
        token,
        max_age=_COOKIE_SECONDS,
        httponly=True,
        samesite="Lax",
        secure=https and not _is_plain_and_local(origin),
    )


def _is_plain_and_local(origin: str) -> bool:
    """By the browser's own word: behind a proxy, every request looks plain and local."""
    try:
        url = URL(origin)
    except ValueError:
        return False
    if url.scheme != "http" or not url.host:
        return False
    try:
        return not ipaddress.ip_address(url.host).is_global
    except ValueError:
        return "." not in url.host or url.host.endswith(_LOCAL_NAMES)
