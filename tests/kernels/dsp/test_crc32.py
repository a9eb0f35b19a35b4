import random
import zlib

import pytest

from seamvox_kernels import lib


@pytest.mark.usefixtures("either_twin")
def test_agrees_with_zlib_at_every_length_around_a_stride():
    data = random.Random(0).randbytes(70_001)
    for n in [*range(400), len(data)]:
        assert lib.crc32_of(data[-n:], n) == zlib.crc32(data[len(data) - n :])
