"""Whether the account is set up as the gateway needs it. Nothing is sent or changed."""

from typing import Any
from urllib.parse import parse_qs, urldefrag

from gateway.channels.base import SendError
from gateway.channels.twilio.account import Account
from gateway.channels.twilio.texts import SMS_PATH
from gateway.errors import SetupError
from gateway.site.carriers import TwilioSettings
from gateway.site.secrets import Secrets


async def problems_in(
    settings: TwilioSettings, public_url: str | None, secrets: Secrets
) -> list[str]:
    try:
        account = Account(settings, public_url, secrets)
    except SetupError as error:
        return str(error).splitlines()
    try:
        problems = await _account_problems(account)
        for number in account.numbers:
            problems += await _number_problems(account, number)
    except SendError as error:
        return [f"The Twilio account could not be checked. {error.detail}."]
    finally:
        await account.close()
    return problems


async def _account_problems(account: Account) -> list[str]:
    async with account.request() as api:
        found = await api.fetch_async()
    if found.status in ("suspended", "closed"):
        return [f"The Twilio account is {found.status}. Ask Twilio to restore it."]
    if found.type == "Trial":
        return ["The Twilio account is a trial, which reaches only verified numbers. Upgrade it."]
    return []


async def _number_problems(account: Account, number: str) -> list[str]:
    async with account.request() as api:
        page = await api.incoming_phone_numbers.page_async(phone_number=number)
        found = next((each for each in page if each.phone_number == number), None)
    if found is None:
        return [f"{number} is not a number of this Twilio account. Correct it under [twilio]."]
    can = {name.lower(): able for name, able in (found.capabilities or {}).items()}
    problems = _webhook_problems(found, account.webhooks.url(SMS_PATH))
    if can.get("sms") is False:
        problems.append("cannot text. Use a number that can.")
    if account.settings.voice and number == account.numbers[0] and can.get("voice") is False:
        problems.append("cannot make calls. Use a number that can, or set voice = false.")
    return [f"The Twilio number {number} {problem}" for problem in problems]


def _webhook_problems(number: Any, wanted: str) -> list[str]:
    mend = f"In the Twilio console, set its messaging webhook to {wanted} by HTTP POST."
    url, options = urldefrag(number.sms_url or "")
    if number.sms_application_sid:
        return [f"gives its texts to a TwiML app, which overrides the webhook. {mend}"]
    if url.partition("?")[0] != urldefrag(wanted).url:
        return [f"does not send its texts to this gateway. {mend}"]
    problems = []
    if (number.sms_method or "POST").upper() != "POST":
        problems.append(f"does not send its texts by POST. {mend}")
    if not _retries_after_503(options):
        problems.append(f"does not try again when the gateway is busy. {mend}")
    return problems


def _retries_after_503(fragment: str) -> bool:
    options = {name: values[-1] for name, values in parse_qs(fragment).items()}
    return options.get("rc") != "0" and bool({"5xx", "all"} & set(options.get("rp", "").split(",")))
