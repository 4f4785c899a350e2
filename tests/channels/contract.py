"""The rules that every channel keeps.

A channel's tests subclass `ChannelContract` as `TestSomething`, and give it a fixture `link`.
"""

import asyncio
from typing import Protocol

import pytest

from gateway.addresses import Address, medium_of
from gateway.channels.base import Channel, Fault, Outbound, Progress, SendError
from tests.channels.port import RecordingPort
from tests.waiting import until

REPORT = "RED 0853 M45 chest, M305"


class Link(Protocol):
    """A channel that is listening and serving its routes, with one person beyond its carrier."""

    channel: Channel
    port: RecordingPort
    person: Address

    async def text(self, body: str) -> object:
        """The person sends a new text. Return a handle on it, without waiting for the channel."""

    async def repeat(self, handle: object) -> None:
        """The carrier hands the same text over again."""

    def confirmed(self, handle: object) -> bool:
        """Whether the carrier has been told that the gateway has it."""

    def heard(self) -> list[str]:
        """The texts that have reached the person."""

    async def cut(self) -> None:
        """The carrier goes away, and refuses connections."""


class ChannelContract:
    confirms = True  # False for a carrier that takes no word on whether we have a text
    time_to_confirm = 0.1  # ample for a channel that confirms too early to be caught at it

    async def test_a_text_is_stored_as_typed_with_its_sender(self, link):
        await link.text(REPORT)
        (text,) = await until(lambda: link.port.signals)
        assert (text.sender, text.body, text.group) == (link.person, REPORT, None)
        assert medium_of(text.sender) == link.channel.medium

    async def test_a_text_is_stored_before_it_is_confirmed(self, link):
        with link.port.slow_commit():
            handle = await link.text(REPORT)
            await until(lambda: link.port.offered)
            await self._assert_unconfirmed(link, handle)
        await until(lambda: link.port.bodies == [REPORT])
        await until(lambda: not self.confirms or link.confirmed(handle))

    async def test_a_text_is_not_confirmed_or_lost_while_the_database_is_away(self, link):
        link.port.available = False
        handle = await link.text(REPORT)
        await until(lambda: link.port.offered)
        await self._assert_unconfirmed(link, handle)
        link.port.available = True
        if self.confirms:
            await link.repeat(handle)
        await until(lambda: link.port.bodies == [REPORT])

    async def test_a_repeat_is_stored_once(self, link):
        handle = await link.text(REPORT)
        await until(lambda: link.port.stored)
        await link.repeat(handle)
        await link.text("STATUS")
        await until(lambda: "STATUS" in link.port.bodies)
        await asyncio.sleep(self.time_to_confirm)
        assert link.port.bodies == [REPORT, "STATUS"]

    async def test_the_same_words_sent_twice_are_two_texts(self, link):
        await link.text("STATUS")
        await until(lambda: link.port.stored)
        await link.text("STATUS")
        await until(lambda: link.port.bodies == ["STATUS", "STATUS"])

    async def test_a_send_arrives(self, link):
        progress = await link.channel.send(self._outbound(link))
        assert isinstance(progress, Progress)
        assert await until(link.heard) == ["M305 to RMC"]

    async def test_a_dead_carrier_gives_a_fault_that_keeps_the_text(self, link):
        await link.cut()
        await until(lambda: link.port.problem)
        with pytest.raises(SendError) as raised:
            async with asyncio.timeout(5):
                await link.channel.send(self._outbound(link))
        assert raised.value.fault in (Fault.LINK_DOWN, Fault.UNKNOWN)
        assert "M305" not in str(raised.value)

    async def test_health_follows_the_link(self, link):
        await until(lambda: link.port.healthy)
        await link.cut()
        await until(lambda: link.port.problem)

    async def _assert_unconfirmed(self, link, handle):
        if self.confirms:
            await asyncio.sleep(self.time_to_confirm)
            assert not link.confirmed(handle)

    def _outbound(self, link):
        return Outbound(id=1, to=link.person, text="M305 to RMC", line=link.channel.limits.lines[0])
