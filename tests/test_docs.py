"""The manual's links lead somewhere, and its examples at the prompt are true."""

import doctest
import re
from pathlib import Path

import pytest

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
