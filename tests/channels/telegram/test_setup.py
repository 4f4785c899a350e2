import pytest

from gateway.channels import telegram
from gateway.errors import SetupError
from gateway.site.secrets import Secrets
from tests.channels.loopback import PUBLIC_URL, settings_with
from tests.channels.port import RecordingPort
from tests.channels.telegram.carrier import TOKEN
from tests.channels.telegram.rig import SECRETS, settings_for, wired


async def test_without_its_table_telegram_is_off():
    assert telegram.channels(settings_with(), SECRETS, lambda name: RecordingPort()) == []
    assert await telegram.check(settings_with(), SECRETS) == []


async def test_polling_starts_with_no_network_and_no_public_url(carrier):
    async with wired(carrier, Secrets(telegram_bot_token=f"{TOKEN}\n"), public_url=None) as rig:
        assert (rig.channel.name, carrier.requests) == ("telegram", [])
        await rig.send()


@pytest.mark.parametrize("token", [None, "half/of-a-token"])
async def test_all_that_is_missing_is_named_at_once(carrier, token):
    settings = settings_for(carrier, public_url=None, mode="webhook")
    with pytest.raises(SetupError, match=r"(?s)TELEGRAM_BOT_TOKEN.*public_url") as raised:
        telegram.channels(settings, Secrets(telegram_bot_token=token), lambda name: RecordingPort())
    assert "half" not in str(raised.value)


@pytest.mark.parametrize("mode", ["polling", "webhook"])
async def test_a_sound_bot_has_no_faults_and_check_takes_no_updates(carrier, mode):
    assert await telegram.check(settings_for(carrier, mode=mode), SECRETS) == []
    assert {method for method, _ in carrier.requests} == {"getMe", "getWebhookInfo"}


async def test_check_names_a_refused_token_without_quoting_it(carrier):
    (fault,) = await telegram.check(settings_for(carrier), Secrets(telegram_bot_token="1:wrong"))
    assert "TELEGRAM_BOT_TOKEN" in fault
    assert "1:wrong" not in fault


@pytest.mark.parametrize(
    ("url", "words"),
    [(f"https://old.invalid/{TOKEN}", "deleteWebhook"), (f"{PUBLIC_URL}/telegram/webhook", "mode")],
)
async def test_check_names_a_webhook_that_blocks_polling(carrier, url, words):
    carrier.webhook = {"url": url}
    (fault,) = await telegram.check(settings_for(carrier), SECRETS)
    assert words in fault
    assert TOKEN not in fault


async def test_check_names_privacy_mode_unless_groups_are_off(carrier):
    carrier.me["can_read_all_group_messages"] = False
    assert "/setprivacy" in (await telegram.check(settings_for(carrier), SECRETS))[0]
    carrier.me["can_join_groups"] = False
    assert await telegram.check(settings_for(carrier), SECRETS) == []


async def test_check_names_a_public_url_that_telegram_will_not_call(carrier):
    settings = settings_for(carrier, public_url=f"{PUBLIC_URL}:8080", mode="webhook")
    assert "8443" in (await telegram.check(settings, SECRETS))[0]
