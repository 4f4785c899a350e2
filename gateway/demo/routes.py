"""The trainer's page and its controls, added to the real web application."""

import asyncio
import uuid
from dataclasses import dataclass, field
from importlib.resources import files
from typing import Annotated, Literal, TypeVar

from aiohttp import web
from aiohttp.typedefs import Handler
from pydantic import AfterValidator, BaseModel, Field, ValidationError

from gateway.demo import guide
from gateway.demo.alder import county
from gateway.demo.trainer import PHONES, SPEEDS, VIEWS, Opening, Trainer
from gateway.demo.words import environment, say
from gateway.plans.load import BUNDLED
from gateway.store import links

_LOOPBACK = ("127.0.0.1", "localhost")
_STATIC = {"demo.css": "text/css", "demo.js": "text/javascript", "icon.svg": "image/svg+xml"}
_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
    ),
    "X-Content-Type-Options": "nosniff",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cache-Control": "no-store",
}


@dataclass
class Run:
    """One incident's worth of the demo. It ends when the next one's opening is set."""

    trainer: Trainer
    id: str = field(default_factory=lambda: uuid.uuid4().hex)
    next: asyncio.Future[Opening] = field(default_factory=asyncio.Future)

    def start_over(self, plan: str, *, play: bool = False) -> None:
        taken = frozenset(self.trainer.taken if play else ())
        if not self.next.done():
            self.next.set_result(
                Opening(plan=plan, speed=self.trainer.speed, play=play, taken=taken)
            )


RUN = web.AppKey("run", Run)
routes = web.RouteTableDef()


def attach(app: web.Application, run: Run) -> None:
    app[RUN] = run
    app.middlewares.insert(0, _own_page_only)
    app.add_routes(routes)


@web.middleware
async def _own_page_only(request: web.Request, handler: Handler) -> web.StreamResponse:
    """There is no sign-in here. The host's name shuts out a site that resolves to loopback."""
    if request.host.partition(":")[0].lower() not in _LOOPBACK:
        raise web.HTTPForbidden(text=say("not_loopback"))
    if request.path.startswith("/demo/"):
        origin = request.headers.get("Origin", f"http://{request.host}")
        site = request.headers.get("Sec-Fetch-Site", "none")
        if origin != f"http://{request.host}" or site not in ("same-origin", "none"):
            raise web.HTTPForbidden(text=say("other_site"))
    return await handler(request)


@routes.get("/")
async def page(_: web.Request) -> web.Response:
    plans = {name: county(name).plan.name for name in BUNDLED}
    html = environment.get_template("page.html").render(
        plans=plans, speeds=SPEEDS, phones=PHONES, views=VIEWS, opening=Opening()
    )
    return web.Response(text=html, content_type="text/html", headers=_HEADERS)


@routes.get("/demo/static/{name}")
async def static(request: web.Request) -> web.Response:
    if (name := request.match_info["name"]) not in _STATIC:
        raise web.HTTPNotFound
    body = (files("templates") / "demo" / name).read_bytes()
    return web.Response(body=body, content_type=_STATIC[name], headers=_HEADERS)


def _one_of(*choices: object) -> AfterValidator:
    def check(value: object) -> object:
        if value not in choices:
            raise ValueError(f"must be one of {', '.join(map(str, choices))}")
        return value

    return AfterValidator(check)


class _Look(BaseModel):
    run: str = ""
    seen: int = Field(default=0, ge=0)


class _Say(BaseModel):
    role: Annotated[str, _one_of(*PHONES)]
    text: str = Field(pattern=r"\S")


class _Take(BaseModel):
    name: Annotated[str, _one_of(*PHONES.values(), *VIEWS.values())]
    taken: bool


class _Drill(BaseModel):
    action: Literal["play", "pause", "start_over"] | None = None
    speed: Annotated[int, _one_of(*SPEEDS)] | None = None
    plan: Annotated[str, _one_of(*BUNDLED)] | None = None


class _Board(BaseModel):
    view: Annotated[str, _one_of(*VIEWS)]


M = TypeVar("M", bound=BaseModel)


async def _asked(request: web.Request, model: type[M]) -> M:
    """Only JSON is taken, which no other site's form can send."""
    if request.content_type != "application/json":
        raise web.HTTPUnsupportedMediaType(text=say("not_json"))
    try:
        return model.model_validate_json(await request.read())
    except ValidationError as error:
        first = error.errors()[0]
        where = ".".join(map(str, first["loc"][:1])) or "request"
        raise web.HTTPBadRequest(text=f"{where}: {first['msg']}") from None


@routes.post("/demo/look")
async def look(request: web.Request) -> web.Response:
    asked, run = await _asked(request, _Look), request.app[RUN]
    world = await run.trainer.stage.settled_world()
    shown = guide.snapshot(run.trainer, world, asked.seen if asked.run == run.id else 0)
    return web.json_response({"run": run.id, **shown}, headers=_HEADERS)


@routes.post("/demo/say")
async def text(request: web.Request) -> web.Response:
    asked = await _asked(request, _Say)
    await request.app[RUN].trainer.visitor_says(PHONES[asked.role], asked.text)
    return web.json_response({})


@routes.post("/demo/take")
async def take(request: web.Request) -> web.Response:
    asked = await _asked(request, _Take)
    request.app[RUN].trainer.take(asked.name, asked.taken)
    return web.json_response({})


@routes.post("/demo/drill")
async def drill(request: web.Request) -> web.Response:
    asked, run = await _asked(request, _Drill), request.app[RUN]
    trainer = run.trainer
    if asked.speed:
        trainer.set_speed(asked.speed)
    plan = asked.plan or trainer.plan
    is_used = trainer.phase in ("ready", "finished") and bool(trainer.stage.exchanges)
    if asked.action == "start_over" or plan != trainer.plan or (asked.action == "play" and is_used):
        run.start_over(plan, play=asked.action == "play")
    elif asked.action == "play":
        trainer.play()
    elif asked.action == "pause":
        trainer.pause()
    return web.json_response({})


@routes.post("/demo/board")
async def board(request: web.Request) -> web.Response:
    asked, stage = await _asked(request, _Board), request.app[RUN].trainer.stage
    token = await stage.db.run(links.mint, VIEWS[asked.view], stage.clock.now())
    return web.json_response({"link": links.url("", token)}, headers=_HEADERS)
