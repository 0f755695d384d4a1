"""However a file is damaged, it gives a job that loads or a clear refusal."""

import random
import re

import pytest

from consol_core.init import start_job
from consol_core.messages import InputError
from consol_core.readers.ags import read_investigation
from tests.ags.files import WHOLE_AGS3, WHOLE_AGS4

FIELDS = [
    "",
    "0",
    "-1",
    "1e999",
    "1e-300",
    "1e7",
    "nan",
    "999",
    "1,600",
    "#",
    '"',
    ",",
    "\n",
    "\0",
    "BH1",
    "PEAT",
    "٣",
    "²",
]


def mutated(text, seed):
    rng = random.Random(seed)
    for _ in range(rng.randint(1, 4)):
        lines, spans = text.splitlines(), [found.span() for found in re.finditer(r'(?<=")[^",\r\n]+(?=")', text)]
        if not spans:
            break
        one, other, at = rng.randrange(len(lines)), rng.randrange(len(lines)), rng.randrange(len(text))
        (start, end), donor = rng.choice(spans), rng.choice(spans)
        text = rng.choice(
            [
                text[:start] + rng.choice(FIELDS) + text[end:],
                text[:start] + rng.choice(FIELDS) + text[end:],
                text[:start] + text[slice(*donor)] + text[end:],
                "\n".join(lines[:one] + lines[one + 1 :]),
                "\n".join([*lines[:one], lines[other], *lines[one:]]),
                text[:at] + chr(rng.randrange(256)) + text[at + 1 :],
                text[:at] + text[at + rng.randint(1, 300) :],
            ]
        )
    return text.encode(rng.choice(["utf-8", "latin-1"]), errors="replace")


def outcomes(tmp_path, text, seeds, attempt):
    results = []
    for seed in seeds:
        (tmp_path / "a.ags").write_bytes(mutated(text, seed))
        try:
            results.append(attempt(tmp_path / "a.ags"))
        except InputError as problem:
            assert all(message.place and message.text for message in problem.errors), seed
    assert len(results) > len(seeds) / 2
    return results


@pytest.mark.parametrize("text", [WHOLE_AGS3, WHOLE_AGS4], ids=["AGS3", "AGS4"])
def test_reading(tmp_path, text):
    for data in outcomes(tmp_path, text, range(400), read_investigation):
        assert len({hole["id"] for hole in data.holes}) == len(data.holes) > 0
        for hole in data.holes:
            depths = [0, *(layer[key] for layer in hole["layers"] for key in ("top", "base"))]
            assert depths == sorted(depths)
            assert all(layer["base"] > layer["top"] for layer in hole["layers"])


@pytest.mark.parametrize("text", [WHOLE_AGS3, WHOLE_AGS4], ids=["AGS3", "AGS4"])
def test_drafting(tmp_path, text):
    jobs = outcomes(tmp_path, text, range(1000, 1060), lambda path: start_job(path, tmp_path / "job", write=False))
    assert all(job.draft.soils for job in jobs)
