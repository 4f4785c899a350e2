"""Takes up an edited roster without a restart. A bad edit leaves the last good one in use.

That one's rows are stored, so that the edit does not stop a restart either.
"""

import asyncio
import json
from dataclasses import replace

import structlog

from gateway.errors import SetupError
from gateway.service.gateway import Gateway
from gateway.site.members import Roster
from gateway.site.roster import roster_of, roster_rows
from gateway.site.settings import Settings
from gateway.store import memory
from gateway.store.onlooker import Onlooker

LOOK_SECONDS = 1

_LAST_GOOD = ("gateway.roster", "rows")


async def last_good_roster(settings: Settings, database: str) -> Roster | None:
    """If there is one, and it still suits the settings."""
    try:
        stored = await Onlooker(database).read(memory.recall, *_LAST_GOOD)
        return roster_of(json.loads(stored), settings) if stored else None
    except SetupError:
        return None


class RosterWatch:
    def __init__(self, gateway: Gateway) -> None:
        self._gateway = gateway
        self._seen = self._stamp()
        self._read: object = None  # unknown: it may have changed since the site was loaded

    async def run(self) -> None:
        while True:
            await self.look()
            await asyncio.sleep(LOOK_SECONDS)

    async def look(self) -> None:
        """A file is read once it has stayed the same for a look, so never while half saved."""
        before, self._seen = self._seen, self._stamp()
        if self._seen != before or self._seen == self._read:
            return
        gateway, log = self._gateway, structlog.get_logger()
        try:
            rows = await asyncio.to_thread(roster_rows, gateway.site.settings)
            roster = await asyncio.to_thread(roster_of, rows, gateway.site.settings)
        except SetupError as error:
            gateway.roster_problem = str(error)
            # The cause quotes cells, and the file may be a patient list saved by mistake.
            log.error("roster_not_reloaded", mend="`mci-gateway check` names the row and the cause")
        else:
            gateway.roster_problem = None
            if list(roster) != list(gateway.site.roster):
                gateway.site = replace(gateway.site, roster=roster)
                log.info("roster_reloaded", members=len(roster))
            await gateway.db.run(memory.remember, *_LAST_GOOD, json.dumps(rows))
        self._read = self._seen
        gateway.changes.ring()

    def _stamp(self) -> tuple[int, ...]:
        try:
            status = self._gateway.site.settings.roster.stat()
        except OSError:
            return ()
        return status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns
