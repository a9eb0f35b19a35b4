"""eSpeak NG in a child process, so that when it crashes or hangs a server loses one utterance and goes on.

The child runs this module. Its standard input is a socket, on which each line is a JSON
list of a text and its language, and is answered by a line. It ends with its input.
"""

import json
import signal
import socket
import subprocess
import sys
import threading
from typing import BinaryIO

from seamvox.errors import RequestError, SeamvoxError
from seamvox.text.other_languages import espeak

_START_TIMEOUT_S = 30
_TIMEOUT_S = 2  # a call takes well under a millisecond


def keep_apart() -> None:
    """From now on this program asks a child, which starts when a language first needs eSpeak."""
    espeak.delegate = espeak.delegate or _Child().phonemes


class _Child:
    _line: socket.socket
    _answers: BinaryIO

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._process: subprocess.Popen[bytes] | None = None

    def phonemes(self, text: str, language: str) -> list[str]:
        with self._lock:
            if self._process is None or self._process.poll() is not None:
                self._start()
            answer = self._ask(json.dumps([text, language]).encode() + b"\n")
            if not answer.endswith(b"\n"):
                self._start()  # now, so that it is ready by the next utterance
                raise SeamvoxError("eSpeak NG crashed or hung on this text; other text can still be spoken")
        words, code, message = json.loads(answer)
        if code:
            raise (RequestError if code == RequestError.code else SeamvoxError)(message, code)
        return list(words)

    def _ask(self, question: bytes) -> bytes:
        try:
            self._line.sendall(question)
            answer = self._answers.readline()
        except OSError:
            return b""
        self._line.settimeout(_TIMEOUT_S)
        return answer

    def _start(self) -> None:
        if self._process is not None:
            self._process.kill()
            self._process.wait()
            self._answers.close()
            self._line.close()
        self._line, theirs = socket.socketpair()
        self._line.settimeout(_START_TIMEOUT_S)
        self._answers = self._line.makefile("rb")
        with theirs:
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-m", __name__],
                stdin=theirs.fileno(),
                stdout=subprocess.DEVNULL,
                process_group=0,  # Ctrl-C is for the parent
            )


def main() -> None:
    with open(0, "wb", closefd=False) as answers:
        for line in sys.stdin:
            signal.alarm(_START_TIMEOUT_S)  # should the parent die while eSpeak hangs, nobody else would end this
            try:
                answer: list[object] = [espeak.phonemes(*json.loads(line)), None, None]
            except SeamvoxError as error:
                answer = [None, error.code, str(error)]
            answers.write(json.dumps(answer).encode() + b"\n")
            answers.flush()
            signal.alarm(0)


if __name__ == "__main__":
    main()
