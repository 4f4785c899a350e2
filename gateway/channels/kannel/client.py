"""Asking Kannel: smsbox takes the texts, and bearerbox knows whether the modem or SMSC is up."""

import re

import aiohttp
from yarl import URL

from gateway.channels.base import Fault, SendError
from gateway.channels.links.reconnect import reason_for
from gateway.channels.sms import GSM_7
from gateway.site.carriers import KannelSettings

ADMIN_PORT = 13000
SEND_TIMEOUT = aiohttp.ClientTimeout(total=10, connect=3)
STATUS_TIMEOUT = aiohttp.ClientTimeout(total=2)

NO_NETWORK = (
    "Kannel has no link to the phone network. "
    "Check the modem's signal and SIM, or the SMPP account, and see bearerbox's log."
)
WRONG_PASSWORD = (
    "Kannel refused the sendsms user. Make username in [kannel] and KANNEL_PASSWORD "
    "match the sendsms-user group of kannel.conf."
)

_DELIVERED_FAILED_SENT_REFUSED = 1 | 2 | 8 | 16
_LINK_STATE = re.compile(r"<smsc>.*?<status>(\w+)", re.DOTALL)


class Client:
    def __init__(self, settings: KannelSettings, password: str) -> None:
        self._settings = settings
        self._password = password
        self._sendsms = URL(settings.url) / "cgi-bin" / "sendsms"
        admin = URL(settings.status_url or URL(settings.url).origin().with_port(ADMIN_PORT))
        self._status = admin / "status.xml"
        # Kannel may close an idle connection just as we use it, which would leave a send in doubt.
        self._http = aiohttp.ClientSession(connector=aiohttp.TCPConnector(force_close=True))

    async def close(self) -> None:
        await self._http.close()

    async def submit(self, to: str, text: str, report_url: str) -> None:
        """By POST, which keeps the text and the password out of URLs."""
        headers = {
            "X-Kannel-To": to,
            "X-Kannel-Coding": "0" if GSM_7.issuperset(text) else "2",
            "X-Kannel-DLR-Mask": str(_DELIVERED_FAILED_SENT_REFUSED),
            "X-Kannel-DLR-URL": report_url,
        }
        if self._settings.number:
            headers["X-Kannel-From"] = self._settings.number
        try:
            status, answer = await self._post(headers, text, SEND_TIMEOUT)
        except (aiohttp.ClientConnectorError, aiohttp.ConnectionTimeoutError) as error:
            raise SendError(Fault.LINK_DOWN, self._no_smsbox(error)) from None
        except (aiohttp.ClientError, TimeoutError):
            raise SendError(Fault.UNKNOWN, "smsbox did not say whether it took the text") from None
        if status != 202:
            raise _refusal(status, answer)

    async def smsbox_problem(self) -> str | None:
        """Signs in with no recipient, so that nothing is sent."""
        try:
            status, _ = await self._post({}, "", STATUS_TIMEOUT)
        except (aiohttp.ClientError, TimeoutError) as error:
            return self._no_smsbox(error)
        if status == 403:
            return WRONG_PASSWORD
        return None if status == 400 else f"{self._sendsms} is not smsbox. Correct url in [kannel]."

    async def network_problem(self) -> str | None:
        """NO_NETWORK, or else why bearerbox could not be asked."""
        try:
            async with self._http.get(
                self._status,
                params={"password": self._password},
                timeout=STATUS_TIMEOUT,
                allow_redirects=False,
            ) as response:
                page = await response.text(errors="replace")
        except (aiohttp.ClientError, TimeoutError) as error:
            return (
                f"No answer from Kannel's bearerbox at {self._status.origin()} "
                f"({reason_for(error)}). Start it, or correct status_url in [kannel]."
            )
        if "<smscs>" not in page:
            return (
                f"{self._status.origin()} does not show Kannel's status. Set status-password in "
                "kannel.conf to KANNEL_PASSWORD, or correct status_url in [kannel]."
            )
        return None if "online" in _LINK_STATE.findall(page) else NO_NETWORK

    async def _post(
        self, headers: dict[str, str], text: str, patience: aiohttp.ClientTimeout
    ) -> tuple[int, str]:
        headers = headers | {
            "X-Kannel-Username": self._settings.username,
            "X-Kannel-Password": self._password,
            "Content-Type": "text/plain; charset=UTF-8",
        }
        async with self._http.post(
            self._sendsms,
            data=text.encode(),
            headers=headers,
            timeout=patience,
            allow_redirects=False,
        ) as response:
            return response.status, await response.text(errors="replace")

    def _no_smsbox(self, error: Exception) -> str:
        return (
            f"No answer from Kannel's smsbox at {self._sendsms.origin()} ({reason_for(error)}). "
            "Start bearerbox and smsbox, or correct url in [kannel]."
        )


def _refusal(status: int, answer: str) -> SendError:
    """Kannel's own words are left out, since they may quote the request."""
    if status == 403 and "Authorization failed" in answer:
        return SendError(Fault.ACCOUNT, WRONG_PASSWORD)
    if "Sender missing" in answer:
        return SendError(
            Fault.ACCOUNT, "Kannel has no number to send from. Set number in [kannel]."
        )
    if "Not routable" in answer or "denied by" in answer:
        return SendError(Fault.UNREACHABLE, "kannel.conf has no route to that number, or bars it")
    if status >= 500:
        return SendError(Fault.BUSY, f"smsbox answered {status}")
    return SendError(Fault.ACCOUNT, f"smsbox answered {status}. See its log, and url in [kannel].")
