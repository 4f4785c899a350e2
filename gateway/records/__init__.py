"""An incident's paperwork, written from the event log, and the paper to carry."""

from gateway.records.checks import check
from gateway.records.exports import export, export_from, no_such_incident
from gateway.records.listing import Document, Listed, Unknown, catalog
from gateway.records.times import BadMoment, read_moment

__all__ = [
    "BadMoment",
    "Document",
    "Listed",
    "Unknown",
    "catalog",
    "check",
    "export",
    "export_from",
    "no_such_incident",
    "read_moment",
]
