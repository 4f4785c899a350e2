import json
import logging
import sys
import threading

import structlog

from gateway.faults import report
from gateway.service import logs


def test_errors_are_logged_by_type_and_place_and_never_by_their_words(capsys, monkeypatch):
    monkeypatch.setattr(logging.root, "handlers", [])
    for module, hook in ((sys, "excepthook"), (sys, "unraisablehook"), (threading, "excepthook")):
        monkeypatch.setattr(module, hook, getattr(module, hook))
    logs.configure()
    try:
        try:
            raise ValueError("M45 chest")
        except ValueError as error:
            report("handling", error)
            logging.getLogger("httpx").exception("POST /bot123:secret/getMe")
            sys.excepthook(ValueError, error, None)
        thread = threading.Thread(target=int, args=["M45 chest"])
        thread.start()
        thread.join()
        logging.getLogger("httpx").info("POST /bot123:secret/getMe")
    finally:
        structlog.reset_defaults()
        logging.captureWarnings(False)
    written = capsys.readouterr().err
    assert [json.loads(line)["error"] for line in written.splitlines()] == ["ValueError"] * 4
    assert "test_logs.py" in written
    assert "chest" not in written
    assert "secret" not in written
