import numpy as np

from seamvox_tools.printing import format_table


def test_rows_with_different_keys_line_up():
    rows = [{"": "ours", "p50_ms": np.float32(0.12345), "n": 1200}, {"": "kal16", "p50_ms": np.nan, "late": 31.26}]
    assert format_table("Latency", rows).split("\n") == [
        "Latency",
        "         p50 ms      n  late",
        "  ours    0.123  1,200     -",
        "  kal16       -      -  31.3",
    ]
