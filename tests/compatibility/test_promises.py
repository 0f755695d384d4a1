"""``promised.txt`` lists the public names, signatures, flags, site-file keys and Processing ids."""

import re
from pathlib import Path

import pytest

from tests.compatibility import promises

PROMISED = set(Path(__file__).with_name("promised.txt").read_text(encoding="utf-8").splitlines())
DOCS = Path(__file__).resolve().parents[2] / "docs"


@pytest.fixture(scope="module")
def offered():
    return promises.offered()


def test_every_promise_is_kept(offered):
    assert sorted(PROMISED - offered) == []


def test_nothing_becomes_public_by_accident(offered):
    assert sorted(offered - PROMISED) == [], "Make these private, or add them to promised.txt for good."


def test_the_manual_names_every_promise():
    words = set(re.findall(r"--[\w-]+|\w+", " ".join(page.read_text(encoding="utf-8") for page in DOCS.rglob("*.md"))))
    names = {line: re.findall(r"--[\w-]+|\b[a-z_A-Z]*[a-z_]\w*", line.partition("(")[0])[-1] for line in PROMISED}
    assert sorted(line for line, name in names.items() if name not in words) == []
