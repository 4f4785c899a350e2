"""The Twilio channels, with the real SDK, wired to the stand-in."""

import contextlib
from dataclasses import dataclass

from gateway.channels import twilio
from gateway.channels.base import Channel, Outbound
from gateway.site.secrets import Secrets
from tests.channels.loopback import PUBLIC_URL, serving, settings_with
from tests.channels.port import RecordingPort
from tests.channels.twilio.carrier import ACCOUNT, NUMBER, TOKEN, Twilio

MEDIC, NURSE = "+15595550101", "+15595550111"
SECRETS = Secrets(twilio_account_sid=ACCOUNT, twilio_auth_token=TOKEN)


def settings_for(carrier, public_url=PUBLIC_URL, **keys):
    table = {"number": NUMBER, "api_url": carrier.url, "catch_up_seconds": 0.02} | keys
    return settings_with(public_url, twilio=table)


@dataclass
class Rig:
    carrier: Twilio
    channel: Channel
    voice: Channel
    port: RecordingPort
    voice_port: RecordingPort

    async def send(self, text="M305 to RMC", **fields):
        return await self.channel.send(Outbound(id=7, to=f"sms:{MEDIC}", text=text, **fields))

    async def call(self, text="Press any key."):
        await self.voice.send(Outbound(id=8, to=f"voice:{NURSE}", text=text))
        return self.carrier.calls[-1]


@contextlib.asynccontextmanager
async def wired(carrier, port=None, secrets=SECRETS, **keys):
    ports = {"twilio": port or RecordingPort(), "twilio-voice": RecordingPort()}
    channels = twilio.channels(settings_for(carrier, **keys), secrets, ports.__getitem__)
    async with serving(channels, carrier):
        yield Rig(carrier, *channels, *ports.values())
