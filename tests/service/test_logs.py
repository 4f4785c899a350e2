import json
import logging

import structlog

from gateway.faults import report
from gateway.service import logs


def test_errors_are_logged_by_type_and_place_and_never_by_their_words(capsys, monkeypatch):
    monkeypatch.setattr(logging.root, "handlers", [])
    logs.configure()
    try:
        try:
            raise ValueError("M45 chest")
        except ValueError as error:
            report("handling", error)
            logging.getLogger("httpx").exception("POST /bot123:secret/getMe")
        logging.getLogger("httpx").info("POST /bot123:secret/getMe")
    finally:
        structlog.reset_defaults()
        logging.captureWarnings(False)
    written = capsys.readouterr().err
    assert [json.loads(line)["error"] for line in written.splitlines()] == ["ValueError"] * 2
    assert "test_logs.py" in written
    assert "chest" not in written
    assert "secret" not in written
