"""What becomes of a patient at the scene: family, contamination, place and release."""

from collections.abc import Callable
from functools import partial

from gateway.incident import events
from gateway.incident.rules.evacuation import transport
from gateway.incident.rules.patients import corrections, identity
from gateway.incident.rules.senders import holds
from gateway.incident.rules.telling import post
from gateway.incident.rules.turn import Refused, Turn
from gateway.incident.state import Patient
from parsers import commands


def mark(turn: Turn, said: commands.Mark) -> None:
    if said.kind == "link":
        _link(turn, [identity.the_patient(turn, tag) for tag in said.tags])
    else:
        holds.for_each_tag(turn, said, partial(_MARKS[said.kind], turn))


def move(turn: Turn, said: commands.Move) -> None:
    def move_one(tag: str) -> None:
        patient = identity.the_patient(turn, tag)
        facility = turn.site.facilities.get(said.place)
        if facility and facility.kind == "hospital":
            raise Refused("move_to_hospital", tag=tag, facility=facility.id)
        turn.record(events.PatientMoved(patient.id, said.place))
        if facility:  # a field site is away from the scene, and accounts for them
            turn.record(events.PatientArrived(patient.id, facility.id))
        post.reply(turn, "patients.moved", patient=turn.view(patient))

    holds.for_each_tag(turn, said, move_one)


def _link(turn: Turn, patients: list[Patient]) -> None:
    by_family = turn.incident.patients.by_family
    relatives = [kin for patient in patients if patient.family for kin in by_family[patient.family]]
    family = {patient.id: patient for patient in (*patients, *relatives)}
    for patient in family.values():
        if patient.family != min(family):
            turn.record(events.FamilyLinked(patient.id, min(family)))
    post.reply(
        turn, "patients.linked", patients=[turn.view(patient) for patient in family.values()]
    )


def _contaminated(turn: Turn, tag: str, cleaned: bool) -> None:
    patient = identity.the_patient(turn, tag)
    turn.record(events.ContaminationNoted(patient.id, cleaned))
    post.reply(turn, "patients.contamination", patient=turn.view(patient))


def _release(turn: Turn, tag: str, refused_care: bool) -> None:
    patient = identity.the_patient(turn, tag)
    if not patient.alive or patient.status == "arrived":
        raise Refused("cannot_release", patient=turn.view(patient))
    turn.record(events.PatientReleased(patient.id, refused_care))
    post.reply(turn, "patients.released", patient=turn.view(patient), refused_care=refused_care)


_MARKS: dict[str, Callable[[Turn, str], None]] = {
    "void": corrections.void,
    "unload": transport.unload,
    "contam": lambda turn, tag: _contaminated(turn, tag, cleaned=False),
    "decon": lambda turn, tag: _contaminated(turn, tag, cleaned=True),
    "release": lambda turn, tag: _release(turn, tag, refused_care=False),
    "ama": lambda turn, tag: _release(turn, tag, refused_care=True),
}
