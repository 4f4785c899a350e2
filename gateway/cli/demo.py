"""`mci-gateway demo`."""

import os
import sys
from typing import Annotated

import typer


def demo(
    port: Annotated[
        int | None,
        typer.Option(min=0, max=65535, help="By default 8000, or a free one if that is taken."),
    ] = None,
) -> None:
    """Try it in a browser, with a made-up county and simulated phones."""
    import asyncio
    import threading
    import webbrowser

    from gateway.demo import server
    from gateway.demo.words import say
    from gateway.service import logs
    from gateway.service.serve import stop_on_signal

    def ready(url: str) -> None:
        typer.echo(say("demo_ready", url=url))
        if someone_is_watching():
            threading.Thread(target=webbrowser.open, args=[url], daemon=True).start()

    async def run() -> None:
        with server.listen(port) as listener:
            await server.serve(listener, stop_on_signal(), ready)

    logs.configure()
    asyncio.run(run())


def someone_is_watching() -> bool:
    """Without a display, `webbrowser` would take over the terminal with a text browser."""
    has_desktop = sys.platform in ("darwin", "win32") and "SSH_CONNECTION" not in os.environ
    has_display = has_desktop or any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY")))
    return has_display and sys.stdout.isatty()
