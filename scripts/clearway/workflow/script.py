"""The command line and the log of a script in scripts/."""

import argparse
import errno
import inspect
import logging
import sys
import time
from collections.abc import Sequence
from pathlib import Path
from types import UnionType
from typing import get_args, get_origin

from clearway.errors import ClearwayError
from clearway.workflow.recording import Script, run_recorded
from clearway.workflow.startup import start

log = logging.getLogger("clearway")


def _parser(function: Script) -> argparse.ArgumentParser:
    """Make a flag for each parameter of a function. One that is a list takes several values."""
    parser = argparse.ArgumentParser(description=function.__doc__)
    for name, parameter in inspect.signature(function).parameters.items():
        flag = f"--{name.replace('_', '-')}"
        kind = parameter.annotation
        if get_origin(kind) is UnionType:  # as in Path | None
            kind = get_args(kind)[0]
        if get_origin(kind) in (list, Sequence):
            parser.add_argument(flag, type=get_args(kind)[0], nargs="*", default=[])
        elif parameter.default is parameter.empty:
            parser.add_argument(flag, type=kind, required=True)
        else:
            parser.add_argument(flag, type=kind, default=parameter.default)
    parser.add_argument("--log", type=Path, help="a file for the job's notes and errors")
    parser.add_argument(
        "--record",
        type=Path,
        nargs=3,
        metavar=("RESULTS", "JOB", "SOFTWARE"),
        help="record what the outputs are made from, and keep any other file that is in their way",
    )
    return parser


def run(function: Script) -> None:
    """Call a function with the command line's flags. Errors go to the terminal and the log."""
    arguments = vars(_parser(function).parse_args())
    start()
    logging.raiseExceptions = False  # a full disk is reported once, below
    terminal = logging.StreamHandler(sys.stderr)
    terminal.setLevel(logging.ERROR)
    log.setLevel(logging.INFO)
    log.addHandler(terminal)
    try:
        if log_file := arguments.pop("log"):
            log_file.parent.mkdir(parents=True, exist_ok=True)
            log.addHandler(logging.FileHandler(log_file, encoding="utf-8"))
        if files := arguments.pop("record"):
            run_recorded(function, arguments, files)
        else:
            function(**arguments)
    except ClearwayError as error:
        log.error("error: %s", error)
    except OSError as error:
        fix = "free some space" if error.errno in (errno.ENOSPC, errno.EDQUOT) else "put that right"
        log.error("error: %s: %s and run again; finished shards are kept", error, fix)
    except KeyboardInterrupt:
        sys.exit(130)
    except Exception:
        log.exception("the job failed")
    else:
        log.info("took %.2f CPU s", time.process_time())
        return
    sys.exit(1)
