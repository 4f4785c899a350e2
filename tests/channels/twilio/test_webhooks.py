import base64
from xml.etree import ElementTree

import pytest

from gateway.channels.twilio.webhooks import Webhooks
from gateway.inbound import ConsentChanged, Text
from tests.channels.loopback import PUBLIC_URL, Server
from tests.channels.twilio.carrier import signature
from tests.channels.twilio.rig import MEDIC, wired

URL = f"{PUBLIC_URL}/twilio/sms"


async def post(carrier, form, signed):
    headers = {} if signed is None else {"X-Twilio-Signature": signed}
    return (await carrier.call_gateway(URL, data=form, headers=headers))[0]


async def test_a_text_is_stored_under_its_sid_and_answered_with_empty_twiml(rig):
    form = rig.carrier.receive(MEDIC, " RED 0853 + 骨折 & <b>\0\r\n", NewField="x")
    status, body = await rig.carrier.post(URL, form)
    answer = ElementTree.fromstring(body)
    assert (status, answer.tag, len(answer)) == (200, "Response", 0)
    assert rig.port.stored == {form["MessageSid"]: Text(sender=f"sms:{MEDIC}", body=form["Body"])}


async def test_a_text_gets_503_while_the_database_is_away(rig):
    rig.port.available = False
    assert await rig.carrier.text(MEDIC, "RED 0853") == 503


@pytest.mark.parametrize("signed", [None, "", "wrong", "é"])
async def test_a_missing_or_wrong_signature_gets_403(rig, signed):
    assert await post(rig.carrier, rig.carrier.receive(MEDIC, "RED 0853"), signed) == 403
    assert not rig.port.offered


async def test_a_changed_text_gets_403(rig):
    form = rig.carrier.receive(MEDIC, "RED 0853")
    assert await post(rig.carrier, form | {"Body": "GREEN 0853"}, signature(URL, form)) == 403


async def test_every_route_wants_a_signature(rig):
    paths = [route.path for each in (rig.channel, rig.voice) for route in each.routes()]
    answers = [await rig.carrier.call_gateway(f"{PUBLIC_URL}{path}?id=1") for path in paths]
    assert [status for status, _ in answers] == [403] * 5


@pytest.mark.parametrize(
    ("public_url", "signed_base", "status"),
    [
        ("https://gateway.invalid/", "https://gateway.invalid", 200),
        ("https://gateway.invalid", "https://gateway.invalid:443", 200),
        ("https://gateway.invalid:8443", "https://gateway.invalid:8443", 200),
        ("https://gateway.invalid:8443", "https://gateway.invalid", 200),
        ("https://me:word@gateway.invalid/mci", "https://gateway.invalid/mci", 200),
        ("https://gateway.invalid/mci", "https://gateway.invalid", 403),
        ("https://gateway.invalid", "http://gateway.invalid", 403),
    ],
)
async def test_the_signature_is_of_the_public_url(carrier, public_url, signed_base, status):
    async with wired(carrier, public_url=public_url):
        form = carrier.receive(MEDIC, "STATUS")
        assert await post(carrier, form, signature(f"{signed_base}/twilio/sms", form)) == status


async def test_twilios_published_signature_is_accepted(carrier):
    async def handler(form, query):
        return None

    form = {"CallSid": "CA1234567890ABCDE", "Digits": "1234", "To": "+18005551212"}
    form |= dict.fromkeys(("From", "Caller"), "+14158675309")
    async with Server(
        [Webhooks("https://mycompany.com", "12345").route("/myapp.php", handler)]
    ) as s:
        carrier.gateway_url = s.url
        answer = await carrier.call_gateway(
            f"{PUBLIC_URL}/myapp.php?foo=1&bar=2",
            data=form,
            headers={"X-Twilio-Signature": "RSOYDt4T1cUTdK1PDd93/VVr8B8="},
        )
    assert answer[0] == 200


@pytest.mark.parametrize("field", ["MessageSid", "From"])
async def test_a_request_that_is_no_text_is_refused_by_name(rig, field):
    status, body = await rig.carrier.post(URL, rig.carrier.receive(MEDIC, "x") | {field: ""})
    assert status == 400
    assert field in body


@pytest.mark.parametrize(
    ("words", "reachable"),
    [("STOP stopall Unsubscribe cancel END quit REVOKE optout", False), ("start UNSTOP Yes", True)],
)
async def test_a_carrier_keyword_changes_consent_and_is_no_text(rig, words, reachable):
    for word in words.split():
        await rig.carrier.text(MEDIC, f" {word}\n")
    change = ConsentChanged(address=f"sms:{MEDIC}", reachable=reachable)
    assert rig.port.signals == [change] * len(words.split())


async def test_a_keyword_among_other_words_is_a_text(rig):
    await rig.carrier.text(MEDIC, "CANCEL 12")
    assert rig.port.bodies == ["CANCEL 12"]


async def test_an_accounts_own_keywords_are_heeded(rig):
    await rig.carrier.text(MEDIC, "ALTO", OptOutType="STOP")
    assert await rig.carrier.text(MEDIC, "HELP", OptOutType="HELP") == 200
    assert rig.port.signals == [ConsentChanged(address=f"sms:{MEDIC}", reachable=False)]


async def test_a_picture_without_words_is_stored_as_an_attachment(rig):
    await rig.carrier.text(MEDIC, "", NumMedia="1")
    assert rig.port.signals == [Text(sender=f"sms:{MEDIC}", body="", attachment=True)]


async def test_a_long_text_in_base64_is_decoded_and_a_look_alike_is_not(rig):
    report, look_alike = "RED 0853 M45 chest, M305\nYELLOW 0854 F30 femur, M310", "RED0853x" * 8
    await rig.carrier.text(MEDIC, base64.b64encode(report.encode()).decode())
    await rig.carrier.text(MEDIC, look_alike)
    assert rig.port.bodies == [report, look_alike]
