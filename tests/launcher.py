"""Starts Snakemake by forking a process that has it imported, which saves two seconds a time."""

import atexit
import multiprocessing
import os
import shlex
import shutil
import subprocess
import sys
import tempfile
from functools import cache
from pathlib import Path

_CONTEXT = multiprocessing.get_context("forkserver")
_CONTEXT.set_forkserver_preload(
    [
        "snakemake.cli",
        "clearway.cli.main",
        "clearway.studies.outlining",
        "clearway.verification.expected",
        "clearway.workflow.hooks",
        "clearway.workflow.progress",
        "pint",
    ]
)


@cache
def _warm_python():
    """A program that runs a job's script in the server of warm_python.py, which this starts."""
    folder = Path(tempfile.mkdtemp(prefix="warm-"))
    atexit.register(shutil.rmtree, folder)
    source, address = str(Path(__file__).with_name("warm_python.py")), str(folder / "socket")
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    server = subprocess.Popen([sys.executable, source, "--serve", address], **pipes)
    atexit.register(server.communicate)
    assert server.stdout.readline() == b"ready\n"
    program = folder / "python"
    program.write_text(
        f'#!/bin/sh\nexec {shlex.join([sys.executable, "-IS", source, address])} "$@"\n'
    )
    program.chmod(0o755)
    return str(program)


def _main(words, cwd, environment, output, python):
    from snakemake import cli

    from clearway.cli.main import answer
    from clearway.workflow import adapter, startup

    startup.start()
    os.chdir(cwd)
    os.environ.clear()
    os.environ.update(environment)
    for stream in (1, 2):
        os.dup2(os.open(output, os.O_WRONLY | os.O_APPEND), stream)
    sys.argv, adapter._PYTHON = words, python
    try:
        {"snakemake": cli.main, "clearway": answer}[words[0]](words[1:])
    finally:
        atexit._run_exitfuncs()  # which a forked process would skip


def launch(words, cwd, environment, timeout):
    """Run `snakemake` or `clearway`. Returns its exit status, and all that it printed."""
    with tempfile.NamedTemporaryFile() as output:
        arguments = [*map(str, words)], str(cwd), environment, output.name, _warm_python()
        process = _CONTEXT.Process(target=_main, args=arguments)
        process.start()
        process.join(timeout)
        process.kill()
        return process.exitcode, Path(output.name).read_text()
