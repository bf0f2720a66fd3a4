"""The ``xchoke`` command."""

import io as _io
import sys as _sys
import warnings as _warnings
from collections.abc import Sequence as _Sequence

from xchoke import errors as _errors
from xchoke._commands import parser as _parser

__all__ = ["main"]


def _say(kind: str, message: object) -> None:
    print(f"xchoke: {kind}:", *str(message).split(), file=_sys.stderr)


def main(argv: _Sequence[str] | None = None) -> int:
    """Run one command. Returns 0, or 1 after an error, 2 for a mistake in the arguments, 130 after Ctrl-C."""
    for stream in (_sys.stdout, _sys.stderr):
        if isinstance(stream, _io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # a narrow code page must not lose a finished run
    try:
        with _warnings.catch_warnings():
            _warnings.showwarning = lambda message, *_, **__: _say("warning", message)
            arguments = _parser.parse(_sys.argv[1:] if argv is None else argv)
            arguments.execute(arguments)
    except (_errors.XchokeError, OSError) as error:
        _say("error", error)
        return 2 if isinstance(error, _errors.ParameterError) else 1
    except MemoryError:
        _say("error", "Ran out of memory. Ask for fewer cases, or use a smaller table.")
        return 1
    except KeyboardInterrupt:
        _say("stopped", "Interrupted. With --checkpoint, the same command resumes.")
        return 130
    return 0
