"""`mci-gateway demo`, run as a person would run it."""

import os
import re
import subprocess
import sys
from contextlib import contextmanager


@contextmanager
def running_demo(folder, *options, **environment):
    """Yields the process and its address. It works in `folder`, and keeps its files in tmp/."""
    (folder / "tmp").mkdir()
    with subprocess.Popen(
        [sys.executable, "-m", "gateway", "demo", *options],
        cwd=folder,
        env=os.environ | environment | {"TMPDIR": str(folder / "tmp")},
        stdout=subprocess.PIPE,
        text=True,
    ) as process:
        try:
            yield process, re.search(r"http://\S+", process.stdout.readline())[0]
        finally:
            process.terminate()
