"""Recordings as people have them, read into takes with consistent phone labels."""

from seamvox_tools.corpus.audio import load_audio
from seamvox_tools.corpus.read import read_corpus
from seamvox_tools.corpus.take import Corpus, CorpusError, Rejection, Take, TakeError

__all__ = ["Corpus", "CorpusError", "Rejection", "Take", "TakeError", "load_audio", "read_corpus"]
