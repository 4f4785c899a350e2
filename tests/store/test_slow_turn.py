import asyncio

import pytest

from gateway.channels.base import Unavailable
from gateway.store import memory, postgres
from gateway.store.connect import open_database


async def test_a_turn_too_slow_for_the_server_is_given_longer_next_time(postgres_url, monkeypatch):
    monkeypatch.setattr(postgres, "FROZEN_SECONDS", 0.4)
    db = await open_database(postgres_url)

    async def slow_turn():
        async with db.turn() as turn:
            await asyncio.sleep(0.7)
            await turn.run(memory.remember, "test", "key", "stored")

    try:
        with pytest.raises(Unavailable):
            await slow_turn()
        await slow_turn()
        assert await db.run(memory.recall, "test", "key") == "stored"
    finally:
        await db.close()
