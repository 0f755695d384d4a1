"""Figures as Markdown, and their places in docs/reference/performance.md."""

import re
from collections.abc import Iterable, Sequence

GIB = 2**30


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """The first column names the row, and the rest are set to the right."""
    rule = "|---|" + "--:|" * (len(header) - 1)
    first, *rest = ("| " + " | ".join(row) + " |" for row in (header, *rows))
    return "\n".join([first, rule, *rest])


def seconds(value: float) -> str:
    return f"{value:.2f} s" if value < 1 else f"{value:.1f} s"


def memory(size: int) -> str:
    return f"{size / 2**20:,.0f} MiB"


def replace_figures(page: str, name: str, figures: str) -> str:
    """The page with other figures between ``<!-- name -->`` and ``<!-- /name -->``, added if it lacks them."""
    opening, closing = f"<!-- {name} -->", f"<!-- /{name} -->"
    if opening not in page:
        page += f"\n## {name.capitalize()}\n\n{opening}\n{closing}\n"
    page, count = re.subn(f"{opening}.*?{closing}", lambda _: f"{opening}\n{figures}\n{closing}", page, flags=re.S)
    if count != 1:
        raise ValueError(f"The page needs {opening} and {closing}, once each.")
    return page
