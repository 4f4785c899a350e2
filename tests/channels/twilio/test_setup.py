import pytest

from gateway.channels import twilio
from gateway.errors import SetupError
from gateway.site.secrets import Secrets
from tests.channels.loopback import PUBLIC_URL, serving, settings_with
from tests.channels.port import RecordingPort
from tests.channels.twilio.carrier import ACCOUNT, NUMBER
from tests.channels.twilio.rig import SECRETS, settings_for

NO_SECRETS = Secrets(twilio_account_sid=None, twilio_auth_token=None)
HOOK = f"{PUBLIC_URL}/twilio/sms"


def port_for(name):
    return RecordingPort()


async def test_without_its_table_twilio_is_off():
    assert twilio.channels(settings_with(), NO_SECRETS, port_for) == []
    assert await twilio.check(settings_with(), NO_SECRETS) == []


@pytest.mark.parametrize(
    ("voice", "names"), [(True, ["twilio", "twilio-voice"]), (False, ["twilio"])]
)
async def test_the_channels_are_made_without_asking_twilio(carrier, voice, names):
    channels = twilio.channels(settings_for(carrier, voice=voice), SECRETS, port_for)
    async with serving(channels, carrier):
        assert [each.name for each in channels] == names
    assert not carrier.requests


async def test_all_that_is_missing_is_named_at_once(carrier):
    settings = settings_for(carrier, public_url=None)
    with pytest.raises(SetupError, match=r"(?s)TWILIO_ACCOUNT_SID.*TWILIO_AUTH_TOKEN.*public_url"):
        twilio.channels(settings, NO_SECRETS, port_for)
    assert len(await twilio.check(settings, NO_SECRETS)) == 3


async def test_a_secret_that_is_misplaced_is_told_from_one_that_is_missing(carrier):
    swapped = Secrets(twilio_account_sid="a" * 32, twilio_auth_token=None)
    sid, token = await twilio.check(settings_for(carrier), swapped)
    assert "TWILIO_ACCOUNT_SID is set, but" in sid
    assert "TWILIO_AUTH_TOKEN is not in the environment" in token and "secrets.env" in token


async def test_a_sound_account_has_no_faults(carrier):
    assert await twilio.check(settings_for(carrier), SECRETS) == []


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"sms_url": None}, f"set its messaging webhook to {HOOK}#rc=3"),
        ({"sms_url": "https://old.invalid/twilio/sms#rp=all"}, "does not send its texts to this"),
        ({"sms_url": HOOK}, "does not try again"),
        ({"sms_url": f"{HOOK}#rc=0&rp=all"}, "does not try again"),
        ({"sms_method": "GET"}, "by POST"),
        ({"sms_application_sid": "AP1"}, "TwiML app"),
        ({"capabilities": {"sms": True, "voice": False}}, "voice = false"),
        ({"capabilities": {"SMS": False}}, "cannot text"),
    ],
)
async def test_check_names_what_is_wrong_with_a_number(carrier, change, words):
    carrier.numbers[NUMBER] |= change
    (fault,) = await twilio.check(settings_for(carrier), SECRETS)
    assert NUMBER in fault
    assert words in fault


async def test_check_names_a_trial_and_a_number_that_is_not_ours(carrier):
    carrier.account["type"] = "Trial"
    trial, number = await twilio.check(
        settings_for(carrier, more_numbers=["+15595550102"]), SECRETS
    )
    assert "trial" in trial
    assert "+15595550102 is not a number of this" in number


async def test_check_tells_bad_credentials_from_a_cut_link(carrier):
    wrong = Secrets(twilio_account_sid=ACCOUNT, twilio_auth_token="wrong")
    assert "TWILIO_AUTH_TOKEN" in (await twilio.check(settings_for(carrier), wrong))[0]
    await carrier.cut()
    assert "cannot be reached" in (await twilio.check(settings_for(carrier), SECRETS))[0]
