"""Twilio's error codes, by what to do about them. Its own messages may quote a text: not used."""

from gateway.channels.base import Fault, SendError

LOOP_GUARD, LOOP_GUARD_SECONDS = 14107, 30

_MEANINGS = {
    Fault.BUSY: {
        LOOP_GUARD: "too many texts to one person",
        20429: "too many requests",
        21611: "the number's queue is full",
        30001: "the queue is full",
        30017: "the mobile network is congested",
        30022: "over the 10DLC rate; lower segments_per_second",
        30036: "it waited too long at Twilio; lower segments_per_second",
    },
    Fault.UNKNOWN: {20500: "an error at Twilio", 20503: "Twilio is unavailable"},
    Fault.UNREACHABLE: {
        30003: "the phone is off or out of range",
        30005: "the phone is unknown to its network",
        30008: "the network gave no reason",
    },
    Fault.OPTED_OUT: {21610: "the person opted out, and must text START"},
    Fault.BAD_ADDRESS: {
        13224: "the number cannot be called",
        21211: "the number is not valid",
        21214: "the number cannot be called",
        21217: "the number is not valid",
        21612: "there is no route to the number",
        21614: "the number is not a mobile",
        30004: "the number blocks our texts",
        30006: "the number is a landline",
    },
    Fault.BAD_TEXT: {
        21602: "the text is empty",
        21617: "the text is too long",
        30007: "the network filtered the text",
        30019: "the text is too long for the network",
    },
    Fault.ACCOUNT: {
        20003: "the credentials were refused; check TWILIO_ACCOUNT_SID and TWILIO_AUTH_TOKEN",
        21210: "the account may not call from this number; check number under [twilio]",
        21212: "our own number is not valid; check number under [twilio]",
        21215: "calls to this region are off; allow it in the geographic permissions",
        21219: "a trial account calls only verified numbers; upgrade it",
        21408: "texts to this region are off; allow it in the geographic permissions",
        21606: "the account may not text from this number; check number under [twilio]",
        21608: "a trial account texts only verified numbers; upgrade it",
        30002: "the account is suspended; ask Twilio",
        30023: "the daily cap is reached; ask Twilio to raise it",
        30027: "T-Mobile's daily cap is reached; register a larger campaign",
        30032: "the toll-free number is not verified; complete its verification",
        30034: "the number is not registered; add it to an A2P 10DLC campaign",
    },
}
_KNOWN = {code: (fault, why) for fault, codes in _MEANINGS.items() for code, why in codes.items()}
_BY_STATUS = {401: 20003, 429: 20429}


def error_for(code: object, status: int | None = None) -> SendError:
    """From Twilio's code, else from the HTTP status, which a status callback does not have."""
    number = int(str(code)) if str(code).isdecimal() else None
    known = _KNOWN.get(number or 0) or _KNOWN.get(_BY_STATUS.get(status or 0, 0))
    fault, why = known or _guess(status)
    pause = LOOP_GUARD_SECONDS if number == LOOP_GUARD else None
    label = f"Twilio error {number or status}" if number or status else "Twilio"
    return SendError(fault, f"{label}: {why}", pause)


def _guess(status: int | None) -> tuple[Fault, str]:
    if status is None:
        return Fault.UNREACHABLE, "not delivered"
    if status >= 500 or status == 408:
        return Fault.UNKNOWN, "an error at Twilio"
    if status in (403, 404) or status < 400:
        return Fault.ACCOUNT, "refused; check TWILIO_ACCOUNT_SID, and api_url under [twilio]"
    return Fault.UNREACHABLE, "refused"
