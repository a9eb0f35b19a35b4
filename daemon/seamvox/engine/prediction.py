"""The times and pitch that a voice would give to phones, without rendering them."""

from seamvox.engine.batch import PhoneBatch
from seamvox.engine.constants import RATE_HZ
from seamvox.engine.utterance import LibraryUtterance
from seamvox.engine.voice import Voice
from seamvox_kernels import ffi, lib


def predict(voice: Voice, batch: PhoneBatch) -> PhoneBatch:
    """Return the same phones with the model's ``ms`` where they had none, and its ``f0`` unless any had one."""
    import numpy as np

    utterance = LibraryUtterance(voice, keeps_marks=False)
    utterance.feed(batch)
    core, out, rows = lib.instruments_core(utterance.handle), ffi.new("float[3]"), []
    lib.utterance_finish(core)
    while lib.utterance_push(core):
        while lib.engine_predict(core.engine, out):
            rows.append(list(out))
    predicted = np.array(rows).reshape(-1, 3)
    phones = batch.phones.copy()
    phones["ms"] = np.where(phones["ms"] < 0, np.rint(predicted[:, 0] * 1000 / RATE_HZ), phones["ms"])
    if phones["n_f0"].any():
        return PhoneBatch(phones, batch.points, batch.marks, batch.words)

    curves = []
    for phone, (_, first_hz, second_hz) in zip(batch.phones, predicted, strict=True):
        melody = [[0.25, round(first_hz, 1)], [0.75, round(second_hz, 1)]] if phone["phone"] else []
        scale = batch.points[phone["first_point"] :][: phone["n_scale"]]
        curves.append(np.concatenate([np.array(melody, np.float32).reshape(-1, 2), scale]))
    phones["n_f0"] = np.where(phones["phone"], 2, 0)
    phones["first_point"] = np.cumsum([0, *map(len, curves)])[:-1]
    return PhoneBatch(phones, np.concatenate([batch.points[:0], *curves]), batch.marks, batch.words)
