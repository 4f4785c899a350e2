"""Keeps compiled templates, since compiling takes longer than most pages and records do."""

from jinja2.bccache import Bucket, BytecodeCache


class _InMemory(BytecodeCache):
    """Jinja notices when a file has changed."""

    def __init__(self) -> None:
        self._code: dict[str, bytes] = {}

    def load_bytecode(self, bucket: Bucket) -> None:
        bucket.bytecode_from_string(self._code.get(bucket.key, b""))

    def dump_bytecode(self, bucket: Bucket) -> None:
        self._code[bucket.key] = bucket.bytecode_to_string()


COMPILED = _InMemory()
