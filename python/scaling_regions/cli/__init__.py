"""The `scaling-regions` command."""

import io
import os
import sys
import warnings
from collections.abc import Sequence

from .. import _core
from ._arguments import build_parser
from ._output import EXPECTED_ERRORS, check_plot_path, complain, remark


def main(argv: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    arguments = build_parser().parse_args(argv)
    _core.spell_options_as_flags(True)
    try:
        check_plot_path(arguments.plot, arguments.files)
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: remark(message)
            status: int = arguments.run(arguments)
        sys.stdout.flush()
    except BrokenPipeError:
        # The reader has what it wanted; Python must not flush into the pipe again at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except KeyboardInterrupt:
        complain("interrupted")
        return 130
    except EXPECTED_ERRORS as error:
        complain(error)
        return 1
    finally:
        _core.spell_options_as_flags(False)
    return status
