"""Keeps every open screen current: one pass for each burst of changes, however many watch."""

import asyncio
import json
import time
from collections.abc import AsyncIterator, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace

from aiohttp import web

from gateway.service.gateway import Gateway
from gateway.service.tasks import persist
from gateway.site.members import Roster
from gateway.store import sessions
from gateway.web.board.frames import Frame
from gateway.web.board.look import Screen
from gateway.web.board.painter import Painter

BEAT_SECONDS = 3  # a page that misses a few beats says that it is cut off
SHORTEST_REST = 0.1
LONGEST_REST = 0.3
REST_PER_WORK = 3  # a large incident is rendered less often, to leave the time to its texts

RELOAD = b"event: reload\ndata:\n\n"


class Watcher:
    """One open page. A slow one skips frames, and holds up nobody."""

    def __init__(self, screen: Screen, token: str) -> None:
        self.screen, self.token = screen, token
        self._latest: Frame | bytes = b""
        self._fresh = asyncio.Event()

    def show(self, frame: Frame) -> None:
        if self._latest is not RELOAD:
            self._latest = frame if frame.panels else RELOAD
        self._fresh.set()

    def end(self, farewell: bytes) -> None:
        self._latest = farewell
        self._fresh.set()

    async def events(self) -> AsyncIterator[bytes]:
        """First the whole screen, then only what differs from what was last sent."""
        sent = None
        while True:
            await self._fresh.wait()
            self._fresh.clear()
            if isinstance(latest := self._latest, bytes):
                yield latest
                return
            yield _event(sent, latest)
            sent = latest


def _event(sent: Frame | None, frame: Frame) -> bytes:
    panels = sent.panels if sent else {}
    whole = sent is None or sent.incident != frame.incident
    rows = {} if sent is None or whole else sent.rows
    change = {
        "incident": frame.incident,
        "panels": {name: it for name, it in frame.panels.items() if panels.get(name) != it},
        "whole": whole,
        "rows": [html for key, html in frame.rows.items() if rows.get(key) is not html],
        "gone": sorted(rows.keys() - frame.rows.keys()),
    }
    return f"data: {json.dumps(change, separators=(',', ':'))}\n\n".encode()


class Live:
    def __init__(self, gateway: Gateway, painter: Painter) -> None:
        self._gateway, self._painter = gateway, painter
        self._watchers: set[Watcher] = set()
        self._roster: Roster | None = None
        self._checked_at = 0.0

    @contextmanager
    def watching(self, screen: Screen, token: str) -> Iterator[Watcher]:
        watcher = Watcher(screen, token)
        self._watchers.add(watcher)
        self._gateway.changes.ring()
        try:
            yield watcher
        finally:
            self._watchers.discard(watcher)

    def dismiss(self, token: str) -> None:
        for watcher in [each for each in self._watchers if each.token == token]:
            self._watchers.discard(watcher)
            watcher.end(RELOAD)

    async def hang_up(self, _: web.Application) -> None:
        while self._watchers:
            self._watchers.pop().end(b"")

    async def running(self, _: web.Application) -> AsyncIterator[None]:
        task = asyncio.create_task(self._run())
        yield
        task.cancel()
        with suppress(asyncio.CancelledError):
            await task

    async def _run(self) -> None:
        """While the database is down no beat goes out, so no page claims to be live."""
        changes = self._gateway.changes
        while True:
            heard, began = changes.rings, time.thread_time()
            await persist("keeping the board current", self._pass, self._gateway.report)
            rest = (time.thread_time() - began) * REST_PER_WORK
            await asyncio.sleep(min(max(SHORTEST_REST, rest), LONGEST_REST))
            await changes.wait(heard, BEAT_SECONDS)

    async def _pass(self) -> None:
        await self._check_sessions()
        if watchers := list(self._watchers):
            frames = await self._painter.frames([each.screen for each in watchers])
            for watcher, frame in zip(watchers, frames, strict=True):
                if watcher in self._watchers:
                    watcher.show(frame)

    async def _check_sessions(self) -> None:
        """A session can also be ended at another gateway, which rings no bell for it."""
        gateway, roster = self._gateway, self._gateway.site.roster
        if roster is not self._roster:
            await gateway.db.run(sessions.end_for_the_removed, roster)
        elif not self._watchers or time.monotonic() - self._checked_at < BEAT_SECONDS:
            return
        watchers = list(self._watchers)
        tokens = {each.token for each in watchers}
        members = await gateway.db.run(sessions.resume, tokens, roster, gateway.clock.now())
        self._roster, self._checked_at = roster, time.monotonic()
        for watcher in watchers:
            if member := members.get(watcher.token):
                watcher.screen = replace(watcher.screen, member=member)
            else:
                self.dismiss(watcher.token)
