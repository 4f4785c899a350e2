from gateway.channels import aprs
from gateway.channels.base import Outbound, Progress
from gateway.site.secrets import Secrets
from tests.channels.aprs.direwolf import direwolf
from tests.channels.links.support import loopback_only, running, site_settings
from tests.channels.port import RecordingPort
from tests.waiting import until


async def test_a_conversation_crosses_real_audio_in_both_directions(tmp_path):
    port, settings = RecordingPort(), site_settings(aprs={"callsign": "N0CALL-10"})
    (channel,) = aprs.channels(settings, Secrets(), lambda name: port)
    with loopback_only():
        async with direwolf(tmp_path) as air, running(channel):
            await until(lambda: port.healthy)

            await air.play("N0CALL-7>APZ001,WIDE1-1::N0CALL-10:RED 0853 M45 chest, M305{01")
            await air.carries("N0CALL-10>APZMCI,WIDE1-1::N0CALL-7 :ack01")
            assert port.bodies == ["RED 0853 M45 chest, M305"]

            await channel.send(Outbound(id=9, to="aprs:N0CALL-7", text="M305 to RMC"))
            sent = await air.carries(r"::N0CALL-7 :M305 to RMC\{(\w+)")
            await air.play(f"N0CALL-7>APZ001::N0CALL-10:ack{sent[1]}")
            assert await until(lambda: port.progressed) == [(9, Progress.DELIVERED)]
