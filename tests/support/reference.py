"""The reference data, and the documents that must build as they stand."""

import json
from pathlib import Path

TESTS = Path(__file__).parents[1]
ROOT = TESTS.parent
DOCUMENTS = TESTS / "documents"


def reference(name):
    text = (TESTS / "reference" / name).read_text(encoding="utf-8")
    if name.endswith(".jsonl"):
        return [json.loads(line) for line in text.splitlines()]
    return json.loads(text)
