"""What each of the workflow's rules runs: `job.py RESULTS LOG TASK [ARGUMENT…]`.

A task imports only what it needs, because start-up is a large part of a short job.
"""

import errno
import json
import logging
import sys
import time
from pathlib import Path

from clearway.cli.startup import collect_garbage_rarely
from clearway.errors import ClearwayError
from clearway.pipeline.tables import Tables, write_json

log = logging.getLogger("clearway")


def _analyse(task: str, results: Path, arguments: list[str]) -> None:
    from clearway.pipeline.plan import make_plan
    from clearway.pipeline.provenance import read_resolved

    config, tables = read_resolved(results), Tables(results)
    match task:
        case "aggregate":
            from clearway.pipeline.aggregate import aggregate

            aggregate(make_plan(config), *arguments)
        case "combine":
            from clearway.pipeline.aggregate import combine

            combine(make_plan(config))
        case "scenarios":
            from clearway.pipeline.scenarios import scenarios

            scenarios(make_plan(config))
        case "fit":
            from clearway.pipeline.fit import fit

            fit(config, tables)
        case "limit":
            from clearway.pipeline.limit import limit

            limit(config, tables)
        case "collapse":
            from clearway.pipeline.collapse import collapse

            collapse(config, tables)
        case "claims":
            from clearway.pipeline.claims import claims

            claims(config, tables)
        case "report":
            from clearway.report.page import report

            report(config, results)
        case _:
            raise ValueError(f"there is no task {task!r}")


def run(task: str, results: Path, arguments: list[str]) -> None:
    """Do one task on a results folder."""
    if task == "simulate":
        from clearway.pipeline.simulate import simulate

        simulate(results, arguments[0], arguments[1:])
    elif task == "record":
        write_json(Path(arguments[0]), json.loads(arguments[1]))
    elif task == "figure":
        from clearway.figures.render import render

        render(results, *arguments)
    else:
        _analyse(task, results, arguments)


def main(results: str, log_file: str, task: str, *arguments: str) -> int:
    """Run a task. Its notes go to the log, and its errors to the terminal too."""
    collect_garbage_rarely()
    logging.raiseExceptions = False  # a full disk is reported once, below
    terminal = logging.StreamHandler(sys.stderr)
    terminal.setLevel(logging.ERROR)
    log.setLevel(logging.INFO)
    log.addHandler(terminal)
    try:
        log.addHandler(logging.FileHandler(log_file, encoding="utf-8"))
        run(task, Path(results), list(arguments))
    except ClearwayError as error:
        log.error("error: %s", error)
    except OSError as error:
        fix = "free some space" if error.errno in (errno.ENOSPC, errno.EDQUOT) else "put that right"
        log.error("error: %s: %s and run again; finished shards are kept", error, fix)
    except KeyboardInterrupt:
        return 130
    except Exception:
        log.exception("%s failed", task)
    else:
        log.info("%s took %.2f CPU s", task, time.process_time())
        return 0
    return 1
