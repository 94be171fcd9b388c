"""The report's film in WebKit, which is Safari's engine, driven by the WebDriver protocol."""

import json
import os
import shutil
import signal
import socket
import subprocess
import time
import urllib.request

import pytest

from support import require

FRAME = "return document.querySelector('#player input').value"


def until(condition, seconds=30):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


@pytest.fixture
def webkit():
    """A function that sends one command to a new browser, and returns its answer."""
    tools = shutil.which("WebKitWebDriver") and shutil.which("xvfb-run")
    require(tools, "WebKit's driver or Xvfb is not installed; see .ci/run")
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))

    def send(path, **body):
        address = f"http://127.0.0.1:{port}/session{path}"
        with opener.open(address, json.dumps(body).encode(), timeout=90) as answer:
            return json.load(answer)["value"]

    def is_listening():
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", port)) == 0

    command = ["xvfb-run", "--auto-servernum", "WebKitWebDriver", f"--port={port}"]
    with subprocess.Popen(command, start_new_session=True) as driver:
        try:
            until(is_listening)
            session = send("", capabilities={})["sessionId"]
            yield lambda path, **body: send(f"/{session}/{path}", **body)
        finally:
            os.killpg(driver.pid, signal.SIGTERM)


def test_a_slow_press_pauses_the_film(quick, webkit):
    def evaluate(script):
        return webkit("execute/sync", script=script, args=[])

    webkit("url", url=(quick / "results/quick/report.html").as_uri())
    button = webkit("element", using="css selector", value="#player button")
    evaluate("document.querySelector('#player button').scrollIntoView({block: 'center'})")
    until(lambda: int(evaluate(FRAME)) < 4)
    press = [
        {"type": "pointerMove", "origin": button, "x": 0, "y": 0},
        {"type": "pointerDown", "button": 0},
        {"type": "pause", "duration": 400},  # over which several frames are shown
        {"type": "pointerUp", "button": 0},
    ]
    webkit("actions", actions=[{"type": "pointer", "id": "mouse", "actions": press}])
    assert evaluate("return document.querySelector('#player button').textContent") == "Play"
    paused = evaluate(FRAME)
    time.sleep(0.5)
    assert evaluate(FRAME) == paused
