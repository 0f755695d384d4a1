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


def test_the_first_site_settles_as_its_page_says():
    page = CHECKOUT / "docs" / "guide" / "first-site.md"
    shown = re.findall(r"^  \d+ \w+ +([\d.]+)$", page.read_text(encoding="utf-8"), flags=re.MULTILINE)
    points = analyse(Site.from_dict(next(site_files(page))), map=False).points
    assert list(points.settlement_mm) == pytest.approx(list(map(float, shown)), rel=0.005)


def test_no_picture_needs_the_network():
    assert [page.name for page in [README, *PAGES] if re.search(r'(!\[.*?\]\(|src=")\w+://', prose(page))] == []
