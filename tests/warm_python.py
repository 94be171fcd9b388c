"""A surrogate for `python SCRIPT …` that forks a process with the libraries already imported.

Importing them is most of a short job, and the tests run hundreds of jobs. Tests of start-up, of
signals and of installed copies use the real interpreter.

    warm_python.py --serve SOCKET       starts the server, which ends when its input closes
    warm_python.py SOCKET SCRIPT …      runs a script in it, with this process's files
"""

import marshal
import os
import socket
import sys

PRELOADED = (
    "clearway.pipeline.render",
    "clearway.report.page",
    "clearway.report.workbook",
    "clearway.pipeline.aggregate",
    "clearway.pipeline.parquet",
    "fontTools.subset",
    "matplotlib.backends.backend_agg",
    "matplotlib.backends.backend_pdf",
    "scipy.special",
)


def warm_up():
    import gc
    from importlib import import_module

    import clearway
    from clearway.inputs import unit_text

    for name in PRELOADED:
        import_module(name)
    unit_text.registry()
    for half_width in (2, 100):  # which loads the kernels for small and large boxes
        clearway.mfpt(clearway.System(1, 3, half_width), "direct", samples=50, cores=1)
    gc.freeze()


def run_for(connection):
    """In a forked process, become the client and run its script."""
    import runpy

    _, files, _, _ = socket.recv_fds(connection, 1, 3)
    sys.argv, folder, environment = marshal.load(connection.makefile("rb"))
    for number, file in enumerate(files):
        os.dup2(file, number)
    os.chdir(folder)
    os.environ.clear()
    os.environ.update(environment)
    status = 1
    try:
        runpy.run_path(sys.argv[0], run_name="__main__")
        status = 0
    except SystemExit as stop:
        status = stop.code
    except BaseException:
        sys.excepthook(*sys.exc_info())
    finally:
        connection.send(bytes([status]))
        os._exit(0)


def serve(address):
    import select
    import signal

    with socket.socket(socket.AF_UNIX) as server:
        warm_up()
        server.bind(address)
        server.listen(16)
        signal.signal(signal.SIGCHLD, signal.SIG_IGN)
        print("ready", flush=True)
        while server in select.select([server, sys.stdin], [], [])[0]:
            with server.accept()[0] as connection:
                if os.fork() == 0:
                    signal.signal(signal.SIGCHLD, signal.SIG_DFL)
                    run_for(connection)


def ask(address, words):
    with socket.socket(socket.AF_UNIX) as connection:
        connection.connect(address)
        socket.send_fds(connection, [b"."], [0, 1, 2])
        connection.sendall(marshal.dumps((words, os.getcwd(), dict(os.environ))))
        (status,) = connection.recv(1)
    sys.exit(status)


if __name__ == "__main__":
    if sys.argv[1] == "--serve":
        serve(sys.argv[2])
    else:
        ask(sys.argv[1], sys.argv[2:])
