"""Rules and wording that a test scripts, so that the spine is tested apart from the real ones."""

import itertools

from gateway.addresses import Medium
from gateway.inbound import Text, Timer
from gateway.incident import events
from gateway.incident.log import Record
from gateway.incident.outcome import Outcome
from gateway.outbound import Letter, Urgency
from gateway.plans.load import load_plan
from gateway.service.rulebook import Rulebook
from gateway.simulation import Simulation
from gateway.site.members import Roster
from gateway.site.settings import Facility, Settings
from gateway.site.site import Site

MEDIC, NURSE, DISPATCH = "sms:+15595550101", "sms:+15595550111", "sms:+15595550121"
SITE = Site(
    Settings(plan="ccemsa", roster="roster.csv", facility=(Facility(id="RMC"),)),
    load_plan("ccemsa", None),
    Roster([]),
    frozenset(Medium),
)


def letter(text, to=NURSE, urgency=Urgency.REPLY, *, then=(), **more):
    routes, urgency = (to, *then), Urgency(urgency)
    return Letter(
        person=to, routes=routes, template="toy.say", data={"text": text}, urgency=urgency, **more
    )


class Words:
    def composer(self, *, public=False):
        return self.compose

    def compose(self, letters):
        if any(each.data["text"] == "unspeakable" for each in letters):
            raise KeyError("no such macro")
        text = "\n".join(" ".join(each.data.values()) for each in letters)
        return f"DRILL {text}" if letters[0].drill else text

    def render(self, template, data, style):
        return f"{template} for {data['callee']}"


class Rules:
    """Notes every text and timer in incident 1, then does whatever was scripted for it."""

    def __init__(self):
        self.scripts = {}
        self.heard = []  # every signal that is neither
        self.book = Rulebook(self.handle, self.set_aside, self.call_script)
        self._numbers = itertools.count()

    def text_causing(self, *letters, **more):
        def script(world, outcome, record):
            vars(outcome).update(more, letters=list(letters))

        return self.text_running(script)

    def text_running(self, script):
        body = f"script {next(self._numbers)}"
        self.scripts[body] = script
        return Text(sender=MEDIC, body=body)

    def handle(self, world, site, message, now, randbelow):
        match message.signal:
            case Text(body=words) | Timer(name=words):
                return self._note(words, world, message, now)
        self.heard.append(message.signal)
        return Outcome()

    def set_aside(self, world, site, message, now, randbelow):
        return self._note(f"set aside {message.signal.body}", world, message, now)

    def call_script(self, world, site, callee):
        return {"callee": callee, "accept": "OK 1" if world.incidents else None}

    def _note(self, words, world, message, now):
        outcome = Outcome(person="Medic", incident=1)

        def record(event, incident=1):
            outcome.records.append(
                Record(world.seq + 1, incident, now, None, None, message.id, event)
            )
            world.apply(outcome.records[-1])

        if not world.last_incident:
            record(events.IncidentOpened(drill=False, join_code="1234"))
        if 1 in world.incidents:
            record(events.Noted(text=words))
        if script := self.scripts.get(words):
            script(world, outcome, record)
        return outcome


def notes(world):
    records = world.incidents[1].records if world.incidents else []
    return [record.event.text for record in records[1:]]


class Toy(Simulation):
    def __init__(self, url="sqlite://", site=SITE, **more):
        self.rules = Rules()
        super().__init__(site, url, rules=self.rules.book, wording=Words(), **more)

    async def post(self, *letters, **more):
        await self.send(self.rules.text_causing(*letters, **more))

    def texts(self, to=None):
        return [each.text for each in self.sent if to in (None, each.to)]

    async def rows(self, table):
        return await rows(self.gateway.db, table)


async def rows(db, table):
    query = table.select().order_by(*table.primary_key)
    return await db.read(lambda connection: connection.execute(query).all())
