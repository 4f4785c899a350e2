import pytest

from tests.channels.contract import ChannelContract
from tests.channels.telegram.rig import MEDIC, running


class Link:
    person = f"telegram:{MEDIC}"

    def __init__(self, rig):
        self.channel, self.port, self.carrier = rig.channel, rig.port, rig.carrier
        self.cut = rig.carrier.cut

    async def text(self, body):
        return self.carrier.text(MEDIC, body)

    async def repeat(self, update):
        self.carrier.push(message=update["message"])

    def confirmed(self, update):
        return update not in self.carrier.pending

    def heard(self):
        return self.carrier.heard(MEDIC)


class TestTelegram(ChannelContract):
    @pytest.fixture(params=["polling", "webhook"])
    async def link(self, request, carrier, monkeypatch):
        monkeypatch.setattr("gateway.channels.telegram.channel.WATCH_SECONDS", 0.05)
        async with running(carrier, mode=request.param) as rig:
            yield Link(rig)
