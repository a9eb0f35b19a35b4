from pathlib import Path

import pytest
from hypothesis import settings

from seamvox import Synthesizer, Voice

TINY_VOICES = sorted((Path(__file__).parent / "fixtures").glob("format-*.svx"))

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session", autouse=True)
def private_cache(tmp_path_factory):
    """Builds cache their analysis; keep that out of the user's home. Tests may still set their own."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("XDG_CACHE_HOME", str(tmp_path_factory.mktemp("cache")))
        yield


@pytest.fixture(scope="session")
def bundled():
    return Synthesizer()


@pytest.fixture(scope="session")
def tiny_voice():
    return Voice.load(TINY_VOICES[0])


@pytest.fixture(scope="session", params=TINY_VOICES, ids=lambda path: path.stem)
def voice_path(request):
    """A tiny voice of each format."""
    return request.param
