"""The logs. Their titles and headings are in templates/forms/words.toml."""

from gateway.records.logs import hospitals, messages, patients, people, radio, resources
from gateway.records.tables import Log

TRANSPORT = Log(
    "transport-log", "air arrived status remarks nemsis", patients.carried, patients.plan_columns
)
TRIAGE = Log(
    "triage-list",
    "number tag color age_and_sex complaint tagged tagged_by status unit destination "
    "remarks nemsis",
    patients.tagged,
)
HOSPITALS = Log(
    "hospital-capability",
    "hospital capabilities reported beds_red beds_yellow beds_green sent_red sent_yellow "
    "sent_green sent_total arrived_total left_red left_yellow left_green remarks",
    hospitals.capability,
)
REQUESTS = Log(
    "resource-requests",
    "number asked asked_by count request answered units eta arrived_total missing",
    resources.requests,
)
STAGING = Log(
    "staging-log", "unit unit_type dispatched eta at_scene first_loaded carried status since",
    resources.staging,
)  # fmt: skip
PERSONNEL = Log("personnel-log", "person unit position began ended checklist", people.personnel)
RADIO = Log("radio-channels", "use channel began ended by", radio.channels)
ACTIVITY = Log("ics-214", "position time by activity", people.activity)
MESSAGES = Log(
    "message-log",
    "time direction person address text outcome notice answered_by answered",
    messages.traffic,
)

OF_PATIENTS = (TRANSPORT, TRIAGE, HOSPITALS)  # these can be limited to one hospital's
OF_THE_SCENE = (REQUESTS, STAGING, PERSONNEL, RADIO, ACTIVITY)
ALL = (*OF_PATIENTS, *OF_THE_SCENE, MESSAGES)
