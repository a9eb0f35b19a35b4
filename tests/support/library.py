"""seamvox.h from Python, with nothing of the package between."""

import os

from seamvox_kernels import ffi, lib
from seamvox_kernels.strings import decoded


def opened(open_object, close_object, *arguments):
    error = ffi.new("svx_error *")
    found = open_object(*arguments, error)
    if not found:
        raise ValueError(decoded(error.message))
    return ffi.gc(found, close_object)


def open_voice(path):
    return opened(lib.svx_voice_open, lib.svx_voice_close, os.fsencode(path), lib.SVX_FILE_MAP, ffi.NULL)


def open_dictionary(path):
    return opened(lib.svx_dictionary_open, lib.svx_dictionary_close, os.fsencode(path), lib.SVX_FILE_MAP, ffi.NULL)


def open_lexicon(*entries):
    kept = [
        {name: ffi.new("char[]", v.encode()) if isinstance(v, str) else v for name, v in e.items()} for e in entries
    ]
    return opened(lib.svx_lexicon_open, lib.svx_lexicon_close, kept, len(kept), ffi.NULL)


class Speaker:
    """Reads all that it can after each feed, and keeps the samples and the marks."""

    def __init__(self, voice, block=1024, **options):
        self.marks, self._samples, self._block, self._kept = [], bytearray(), ffi.new("int16_t[]", block), []
        self._on_mark = ffi.callback("void(svx_mark *, void *)", self._keep_mark)
        # The memory is dirty on purpose, since the caller need not clear it.
        self._memory = ffi.from_buffer(bytearray(b"\xa5" * lib.svx_utterance_size()))
        given = ffi.new("svx_options *", {"on_mark": self._on_mark, **options})
        self.utterance = opened(lib.svx_utterance_open, lambda _: None, voice, given, self._memory)

    def _keep_mark(self, mark, _):
        if mark.kind == lib.SVX_MARK_LABEL:
            self.marks.append((mark.at, "mark", decoded(mark.label)))
        elif mark.kind == lib.SVX_MARK_WORD:
            self.marks.append((mark.at, "word", (mark.start, mark.end)))
        else:
            self.marks.append((mark.at, "phone", decoded(mark.phone)))

    def _new(self, c_type, value):
        self._kept.append(ffi.new(c_type, value))
        return self._kept[-1]

    def call(self, function, *arguments):
        error = ffi.new("svx_error *")
        if function(self.utterance, *arguments, error):
            raise ValueError(decoded(error.message))

    def read(self):
        n_read = len(self._block)
        while n_read == len(self._block):
            n_read = lib.svx_read(self.utterance, self._block, len(self._block))
            self._samples += ffi.buffer(self._block, 2 * n_read)[:]

    def feed_symbols(self, symbols):
        self.call(lib.svx_feed_symbols, self._new("char[]", symbols.encode()))
        self.read()

    def feed_words(self, dictionary, words):
        given = ffi.new("char[]", words)
        self.call(lib.svx_feed_words, dictionary, given)
        self.read()
        ffi.memmove(given, b"x" * len(words), len(words))  # the caller may reuse it now

    def feed_spans(self, dictionary, *spans):
        array = self._new("svx_span[]", len(spans))
        for span, fields in zip(array, spans, strict=True):
            for name, value in fields.items():
                setattr(span, name, self._new("char[]", value.encode()) if isinstance(value, str) else value)
        self.call(lib.svx_feed_spans, dictionary, array, len(spans))
        self.read()

    def feed_phones(self, maps):
        phones = self._new("svx_phone[]", len(maps))
        for phone, fields in zip(phones, maps, strict=True):
            phone.symbol = self._new("char[]", fields["p"].encode())
            phone.ms, phone.db = fields.get("ms", 0), fields.get("db", 0)
            phone.mark = self._new("char[]", fields["mark"].encode()) if "mark" in fields else ffi.NULL
            for curve in {"f0", "scale"} & fields.keys():
                setattr(phone, curve, self._new("svx_point[]", fields[curve]))
                setattr(phone, f"n_{curve}", len(fields[curve]))
        self.call(lib.svx_feed_phones, phones, len(phones))
        self.read()

    def finish(self):
        lib.svx_finish(self.utterance)
        self.read()
        assert lib.svx_ended(self.utterance)
        return bytes(self._samples)
