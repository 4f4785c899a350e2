import pytest

from tests.channels.contract import ChannelContract
from tests.channels.port import listening
from tests.channels.twilio.rig import MEDIC
from tests.waiting import until


class Link:
    person = f"sms:{MEDIC}"

    def __init__(self, rig):
        self.channel, self.port, self.carrier = rig.channel, rig.port, rig.carrier
        self.cut = rig.carrier.cut
        self._statuses = {}

    async def text(self, body):
        form = self.carrier.receive(MEDIC, body)
        self.carrier.soon(self.repeat(form))
        return form

    async def repeat(self, form):
        self._statuses[form["MessageSid"]] = await self.carrier.deliver(form)

    def confirmed(self, form):
        return self._statuses.get(form["MessageSid"]) == 200

    def heard(self):
        return self.carrier.heard(MEDIC)


class TestTwilio(ChannelContract):
    @pytest.fixture
    async def link(self, rig):
        async with listening(rig.channel):
            await until(lambda: rig.port.healthy)
            yield Link(rig)
