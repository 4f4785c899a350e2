"""Runs every benchmark, or those that are named: `python -m tests.benchmarks [NAME ...]`."""

import subprocess
import sys
from pathlib import Path

FIRST = ("throughput", "latency", "growth", "startup")


def benchmarks():
    files = sorted(Path(__file__).parent.glob("[a-z]*.py"))
    found = [file.stem for file in files if "def main(" in file.read_text(encoding="utf-8")]
    return list(dict.fromkeys([*FIRST, *found]))


def run(name):
    """In a process of its own, so that none inherits another's heap or arguments."""
    print(f"\n## {name}\n", flush=True)
    return subprocess.call([sys.executable, "-m", f"{__package__}.{name}"]) == 0


def main(names):
    known = benchmarks()
    if unknown := [name for name in names if name not in known]:
        sys.exit(f"There is no benchmark {', '.join(unknown)}. Choose from: {', '.join(known)}.")
    if failed := [name for name in names or known if not run(name)]:
        sys.exit(f"These did not finish: {', '.join(failed)}.")


if __name__ == "__main__":
    main(sys.argv[1:])
