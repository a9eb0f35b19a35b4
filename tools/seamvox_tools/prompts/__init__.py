"""What to record: a short script that covers the diphones of a language, or the gaps of a voice."""

from importlib.resources import files


def built_in_sentences() -> list[str]:
    """Everyday English sentences, written for their variety of sounds."""
    return files(__name__).joinpath("sentences.txt").read_text(encoding="utf-8").splitlines()
