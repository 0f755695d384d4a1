"""Earlier results and other people's files come through any run whole."""

import json
import os
import subprocess
import sys

import pytest

from consol_core.messages import InputError
from consol_core.writers.folder import check_folder, is_whole, read_index, staging


def publish(folder, **files):
    with staging(folder, "index.json") as staged:
        for name, text in files.items():
            (staged.path / name).write_text(text)
        staged.publish({})
    return staged


def test_stale_files_go_and_other_files_stay(tmp_path):
    publish(tmp_path, a="1", b="2")
    (tmp_path / "mine").write_text("keep")
    publish(tmp_path, a="3")
    assert sorted(os.listdir(tmp_path)) == ["a", "index.json", "mine"]
    assert (tmp_path / "a").read_text() == "3"


@pytest.mark.parametrize("name", ["a", "index.json"])
def test_a_file_of_another_author_is_never_overwritten(tmp_path, name):
    (tmp_path / name).write_text("{}")
    with pytest.raises(InputError, match=f"would overwrite {name}"):
        publish(tmp_path, a="1")
    assert os.listdir(tmp_path) == [name]
    assert (tmp_path / name).read_text() == "{}"


def test_a_result_that_was_edited_is_kept_beside_the_new_one(tmp_path):
    for turn in ("first", "second"):
        publish(tmp_path, **{"a.csv": "ours"})
        (tmp_path / "a.csv").write_text(turn)
    staged = publish(tmp_path)
    assert [(tmp_path / name).read_text() for name in ("a.edited.csv", "a.edited1.csv")] == ["first", "second"]
    assert "a.edited1.csv" in str(staged.messages[0])


def test_an_index_cannot_name_files_in_other_folders(tmp_path):
    (tmp_path / "index.json").write_text(json.dumps({"program": "consol", "checksums": {"../other": "0"}}))
    assert read_index(tmp_path / "index.json") is None


@pytest.mark.parametrize("step", range(6))
def test_a_swap_that_fails_at_any_step_is_undone(tmp_path, monkeypatch, contents, step):
    publish(tmp_path, a="1", b="2")
    before, replace, calls = contents(tmp_path), os.replace, []

    def locked(source, target):
        if "plan" not in os.path.basename(source):
            calls.append(source)
            if len(calls) == step + 1:
                raise PermissionError(13, "Permission denied")
        replace(source, target)

    monkeypatch.setattr(os, "replace", locked)
    with pytest.raises(PermissionError):
        publish(tmp_path, a="3", c="4")
    assert contents(tmp_path) == before
    assert len(os.listdir(tmp_path)) == 3


KILLED = """
import os, pathlib, sys
from consol_core.writers.folder import staging
replace = os.replace
def dying(source, target):
    if str(target).endswith(sys.argv[2]):
        os._exit(9)
    replace(source, target)
os.replace = dying
with staging(pathlib.Path(sys.argv[1]), "index.json") as staged:
    (staged.path / "a").write_text("3")
    (staged.path / "c").write_text("4")
    staged.publish({})
"""


@pytest.mark.parametrize("moment", ["index.json", "c"])
def test_a_killed_swap_never_passes_for_results_and_the_next_run_undoes_it(tmp_path, contents, moment):
    publish(tmp_path, a="1", b="2")
    before = contents(tmp_path)
    assert subprocess.run([sys.executable, "-c", KILLED, tmp_path, moment]).returncode == 9
    index = read_index(tmp_path / "index.json")
    assert index is None or is_whole(tmp_path, index)
    check_folder(tmp_path, "index.json", ["a"])
    assert contents(tmp_path) == before
    assert len(os.listdir(tmp_path)) == 3


def test_a_live_draft_is_not_taken_for_abandoned(tmp_path):
    with staging(tmp_path, "index.json") as staged:
        (staged.path / "a").write_text("slow")
        publish(tmp_path, a="quick")
        staged.publish({})
    assert (tmp_path / "a").read_text() == "slow"


SIGNAL_ITSELF = """
import signal, sys
from consol_core.cli import main, terminal

name, phase, tell = sys.argv.pop(1), sys.argv.pop(1), terminal.event

def event(title, **keys):
    tell(title, **keys)
    if keys.get("phase") == phase and keys["fraction"] > (0.85 if phase == "Writing" else 0.1):
        signal.raise_signal(getattr(signal, name))

terminal.event = event
main()
"""


@pytest.mark.skipif(sys.platform == "win32", reason="POSIX signals")
@pytest.mark.parametrize(("name", "phase"), [("SIGINT", "Solving"), ("SIGTERM", "Writing"), ("SIGKILL", "Writing")])
def test_an_interrupted_run_leaves_earlier_results_whole(site_file, consol, contents, name, phase):
    path = site_file()
    consol("run", path, "--no-map")
    before = contents(path.parent / "results")
    command = [sys.executable, "-c", SIGNAL_ITSELF, name, phase, "run", path, "--progress", "json"]
    run = subprocess.run(command, stderr=subprocess.PIPE, text=True, check=False)
    events = [json.loads(line) for line in run.stderr.splitlines()]
    assert run.returncode
    assert contents(path.parent / "results") == before
    if name != "SIGKILL":
        assert run.returncode == 1
        assert "Interrupted" in events[-1]["text"]
        assert sorted(os.listdir(path.parent / "results")) == sorted(before)
