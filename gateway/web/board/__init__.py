"""The live board: pages for command, hospitals and dispatch, kept current by server-sent events."""

from aiohttp import web

from gateway.service.gateway import Gateway
from gateway.web.board import commands, guard, records, screens, sign_in
from gateway.web.board.board import BOARD, Board

__all__ = ["attach"]


def attach(app: web.Application, gateway: Gateway) -> None:
    """Serve the board under /board. Raises `SetupError` for a mistake in the site's templates."""
    board = app[BOARD] = Board(gateway)
    app.cleanup_ctx.append(board.live.running)
    app.on_shutdown.append(board.live.hang_up)
    app.on_response_prepare.append(guard.add_headers)
    for module in (sign_in, commands, records, screens):
        app.add_routes(module.routes)
