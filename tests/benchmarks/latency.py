"""How long a red takes to get through: `python -m tests.benchmarks.latency`.

It is timed from before its webhook connects until the stand-in Twilio has the call-in. One phone
may be sent less than a text a second, and more would be a backlog. So, to get many samples, the
reports go in turn to several incidents, each with a control hospital of its own.
"""

import asyncio
import string
import time
from statistics import quantiles

from gateway.channels.sms import RECIPIENT_RATE
from tests.benchmarks.load import send_all, webhook
from tests.benchmarks.rig import FIRST_TAG, MEDICS, nurse, report, unstarted

SAMPLES = 600
ZONES = [letter * 3 for letter in string.ascii_uppercase[:16]]  # and their hospitals
SECONDS_BETWEEN = 1.1 / RECIPIENT_RATE.per_second / len(ZONES)

_ZONES = ", ".join(f'{{id = "{zone}", control = ["{zone}"]}}' for zone in ZONES)
_SETTINGS = f"zone = [{_ZONES}]\ntimers = {{ack_seconds = 3600}}"
_UNSENT = "SELECT 1 FROM letters WHERE state = 'waiting' LIMIT 1"


def _request(number):
    return webhook(MEDICS[number % len(ZONES)], report(number)[1])


async def measure():
    """Milliseconds for each report."""
    async with unstarted(_SETTINGS, ZONES) as rig:
        with rig:
            await rig.ready()
            declarations = [f"MCI crash at {zone}, 100 pts, zone {zone}" for zone in ZONES]
            await rig.apply(map(webhook, MEDICS, declarations))
            await rig.until_none(_UNSENT)
            await asyncio.sleep(RECIPIENT_RATE.burst / RECIPIENT_RATE.per_second)
            began = []
            for request in map(_request, range(SAMPLES)):
                began.append(time.monotonic())
                await send_all(rig.port, [request], senders=1)
                await asyncio.sleep(SECONDS_BETWEEN)
            await rig.until_none(_UNSENT)
        return [(_called_in_at(rig.twilio, n) - at) * 1000 for n, at in enumerate(began)]


def _called_in_at(twilio, number):
    """The plan calls a patient in by the last four digits of the tag."""
    control, words = nurse(number % len(ZONES)), f"RED {(FIRST_TAG + number) % 10_000:04}"
    return min(sent.at for sent in twilio.sent if sent.to == control and words in sent.text)


def main():
    times = asyncio.run(measure())
    percentiles = quantiles(times, n=100, method="inclusive")
    figures = (percentiles[49], percentiles[89], percentiles[98], max(times))
    print("| Reds | Median ms | 90th percentile | 99th percentile | Slowest |")
    print("|---|---|---|---|---|")
    print(f"| {len(times)} | " + " | ".join(f"{each:.1f}" for each in figures) + " |")


if __name__ == "__main__":
    main()
