import pytest

from seamvox_kernels.vector import plain_twins


@pytest.fixture(params=["fastest", "plain"])
def either_twin(request):
    """Run the test once with the vector routines and once with their plain twins."""
    if request.param == "plain":
        with plain_twins():
            yield
    else:
        yield
