"""The manual's links lead somewhere, and its examples are true."""

import doctest
import re
import tomllib
from pathlib import Path

import pytest

from consol_core import Site, analyse
from consol_core.site.keys import keys_of
from tests.site.generated import TABLES

CHECKOUT = Path(__file__).resolve().parents[1]
README = CHECKOUT / "README.md"
GUIDE = CHECKOUT / "docs" / "guide"
PAGES = sorted((CHECKOUT / "docs").rglob("*.md"))


def prose(page):
    return re.sub(r"^```.*?^```", "", page.read_text(encoding="utf-8"), flags=re.MULTILINE | re.DOTALL)


def links(page):
    """The file and the anchor of each relative link."""
    for target in re.findall(r'(?:\]\(|src=")([^\s)"]+)', re.sub(r"`[^`\n]*`", "", prose(page))):
        if "://" not in target:
            file, _, anchor = target.partition("#")
            yield (page.parent / file).resolve() if file else page, anchor


def anchors(page):
    """As GitHub makes them of the headings."""
    headings = re.findall(r"^#+ (.*)", prose(page), flags=re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", [README, *PAGES], ids=lambda page: page.relative_to(CHECKOUT).as_posix())
def test_links_lead_somewhere(page):
    for file, anchor in links(page):
        assert file.exists()
        assert file.is_relative_to(CHECKOUT)
        assert not anchor or anchor in anchors(file), f"{file.name} has no #{anchor}"


@pytest.mark.parametrize("name", ["reference/hand-methods.md", "guide/oedometer.md"])
def test_examples_give_what_they_show(name):
    result = doctest.testfile(str(CHECKOUT / "docs" / name), module_relative=False, encoding="utf-8")
    assert result.attempted
    assert not result.failed


def site_files(page):
    return map(tomllib.loads, re.findall(r"^```toml\n(.*?)^```", page.read_text(encoding="utf-8"), flags=re.M | re.S))


def keys_in(value):
    if isinstance(value, dict):
        return set(value).union(*map(keys_in, value.values()))
    return set().union(*map(keys_in, value)) if isinstance(value, list) else set()


def test_examples_of_site_files_use_real_keys():
    known = {"scenarios", "omit", "unset", *Site.model_fields}.union(*map(keys_of, TABLES.values()))
    used = {(page.name, key) for page in PAGES for example in site_files(page) for key in keys_in(example)}
    assert len(used) > 50
    assert {(page, key) for page, key in used if key not in known} == set()


def first_site():
    return next(site_files(GUIDE / "first-site.md"))


def solved(keys):
    return analyse(Site.from_dict(keys), map=False)


def example(page, key):
    return next(keys for keys in site_files(GUIDE / page) if key in keys)


def assert_shown(page, words, values):
    """Each ``#`` in the words stands for a number on the page."""
    text = " ".join((GUIDE / page).read_text(encoding="utf-8").split())
    shown = re.search(re.escape(words).replace(r"\#", r"([\d.]+)"), text).groups()
    assert list(values) == pytest.approx(list(map(float, shown)), rel=0.01)


def test_the_first_site_settles_as_its_page_says():
    assert_shown("first-site.md", "6 months # 2 years # 30 years #", solved(first_site()).points.settlement_mm)


def test_its_drains_do_what_their_page_says():
    smeared = example("works.md", "drains")["drains"][0]
    zones = [], [smeared], [smeared | {"smear_ratio": 1, "kh_ks": 1}]
    found = [solved(first_site() | {"drains": each}).points.settlement_mm[0] for each in zones]
    assert_shown("works.md", "from # to # mm", found[:2])
    assert_shown("works.md", "a hopeful # mm", found[2:])


def test_its_band_is_as_its_page_says():
    keys = first_site() | example("uncertainty.md", "uncertainty")
    keys["soils"][0]["spread"] = keys.pop("spread")
    last = solved(keys).table("percentiles").iloc[-1]
    assert_shown("uncertainty.md", "P10 #, P50 #, P90 # mm", [last.p10_mm, last.p50_mm, last.p90_mm])


def test_its_pipe_fails_as_its_page_says():
    pipe = example("structures.md", "structures")["structures"][1:]
    slope = solved(first_site() | {"structures": pipe}).table("structures").set_index("measure").loc["slope"]
    assert_shown("structures.md", "from day #, and reaches 1/#", [slope.fails_from_days, slope.one_in])


def test_its_what_if_is_as_its_page_says():
    row = solved(first_site() | {"ground": {"water_depth": 0}}).table("what_if").iloc[0]
    assert_shown("what-if.md", "settles # mm at 30 years, against # mm", [row.alternative_mm, row.settlement_mm])


def test_no_picture_needs_the_network():
    assert [page.name for page in [README, *PAGES] if re.search(r'(!\[.*?\]\(|src=")\w+://', prose(page))] == []
