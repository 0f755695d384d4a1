"""The standing engine and its client, which needs no QGIS."""

import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from qgis_plugin.about import Cancelled, Problem
from qgis_plugin.engine import standing
from qgis_plugin.engine.client import Engine

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="processes are looked at through /proc")

# The real server, with questions that misbehave.
SERVER = """
import os, sys, time, types
sys.modules["consol_core.plugin.questions"] = questions = types.ModuleType("questions")

def answer(question, arguments, progress):
    if log := arguments.get("log"):
        with open(log, "a") as file:
            print(os.getpid(), file=file)
    if question == "die":
        sys.exit("out of luck")
    if question == "chatter":
        os.write(1, b'{"id": 0, "answer": "forged"}\\n' * 20000)
        print("more", end="", flush=True)
    while question in ("work", "hang"):
        time.sleep(0.01)
        question == "work" and progress("", 0)
    while question == "slow" and not os.path.exists(arguments["until"]):
        time.sleep(0.01)
    return [question, os.getpid()]

questions.answer = answer
print("a launcher's banner", end="", flush=True)
from consol_core.plugin.server import serve
serve()
"""
COMMAND = [sys.executable, "-c", SERVER]


@pytest.fixture(autouse=True)
def no_engine_is_left():
    yield
    standing.stop_engines()


def ask(question, cancelled=lambda: False, timeout=120, **arguments):
    return standing.query("test", COMMAND, {"question": question, "arguments": arguments}, cancelled, timeout)


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def has_ended(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] == "Z"
    except OSError:
        return True


def test_real_engine_answers_and_survives_bad_input(tmp_path):
    engine, site = Engine(Path(sys.executable)), tmp_path / "étude.toml"
    engine.write_site(site, {"name": "Quai d'été"}, "# Kept.\n", tmp_path)
    with pytest.raises(Problem, match=r"missing\.toml"):
        engine.read_site(tmp_path / "missing.toml")
    assert engine.read_site(site)["keys"] == {"name": "Quai d'été"}
    assert site.read_text(encoding="utf-8").startswith("# Kept.")


def test_stray_output_is_no_answer_and_one_process_serves_every_thread():
    word, pid = ask("chatter")
    assert word == "chatter"
    with ThreadPoolExecutor(8) as threads:
        assert list(threads.map(ask, "abcdefgh")) == [[letter, pid] for letter in "abcdefgh"]
    assert not [fd for fd in Path(f"/proc/{pid}/fd").iterdir() if os.readlink(fd).startswith("socket")]


def test_engine_that_dies_is_started_again_but_not_for_ever(tmp_path):
    first = ask("hello")[1]
    os.kill(first, signal.SIGKILL)
    assert ask("hello")[1] != first
    with pytest.raises(Problem, match=r"exit code 1\.\nout of luck"):
        ask("die", log=tmp_path / "log")
    assert len((tmp_path / "log").read_text().split()) == 2
    assert ask("hello")[0] == "hello"


def test_withdrawn_question_is_given_up_and_a_late_answer_is_dropped(tmp_path):
    for question in ("work", "slow"):
        with pytest.raises(Cancelled):
            ask(question, (tmp_path / question).exists, log=tmp_path / question, until=tmp_path / "go")
    (tmp_path / "go").touch()
    assert ask("next") == ["next", int((tmp_path / "work").read_text())]


def test_engine_that_hangs_is_replaced():
    pid = ask("hello")[1]
    with pytest.raises(Problem, match="did not answer"):
        ask("hang", timeout=0.1)
    assert has_ended(pid)
    assert ask("hello")[0] == "hello"


def test_busy_engine_ends_when_its_parent_is_killed(tmp_path):
    request = {"question": "hang", "arguments": {"log": str(log := tmp_path / "log")}}
    script = f"from qgis_plugin.engine.standing import query; query('test', {COMMAND!r}, {request!r})"
    with subprocess.Popen([sys.executable, "-c", script], cwd=Path(__file__).parents[2]) as parent:
        try:
            wait_until(lambda: log.exists() and log.read_text())
        finally:
            parent.kill()
    wait_until(lambda: has_ended(int(log.read_text())))
