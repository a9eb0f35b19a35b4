"""readings.tsv has awkward text beside its right readings, spelled out. Its cases are model-written."""

from pathlib import Path

import pytest

from support.readings import cases, is_read_rightly

CASES = cases(Path(__file__).with_name("readings.tsv"))


@pytest.mark.parametrize("kind", sorted({kind for kind, _, _ in CASES}))
def test_written_text_is_said_as_it_is_spelled_out(kind):
    assert [text for of_kind, text, readings in CASES if of_kind == kind and not is_read_rightly(text, readings)] == []
