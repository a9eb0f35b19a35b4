import runpy
from pathlib import Path


def test_the_generated_tables_are_current():
    files = runpy.run_path(str(Path(__file__).parents[2] / "kernels" / "make_tables.py"))["files"]()
    assert files
    assert [path.name for path, text in files.items() if path.read_text() != text] == []
