"""How Sphinx builds the manual: see ``make docs``.

The pages are plain Markdown. The README is the front page, and its table of pages becomes the site's contents, so a
page that it leaves out fails the build.
"""

import re
import shutil
from typing import Any

project = html_title = "Consol"
extensions = ["myst_parser"]
root_doc = "README"
include_patterns = ["README.md", "docs/**"]
exclude_patterns = [".*", "build"]
myst_heading_anchors = 3
highlight_language = "text"

html_theme = "furo"
html_copy_source = html_show_copyright = html_show_sphinx = html_use_index = False


def add_contents(app: Any, page: str, source: list[str]) -> None:
    if page == root_doc:
        for part, links in re.findall(r"^\| (.+?) \| (\[.+) \|$", source[0], flags=re.MULTILINE):
            pages = "\n".join(re.findall(r"\((docs/\S+)\.md\)", links))
            source[0] += f'\n```{{toctree}}\n:caption: "{part}"\n:hidden:\n\n{pages}\n```\n'


def add_index(app: Any, failure: Exception | None) -> None:
    if failure is None:
        shutil.copy(app.outdir / f"{root_doc}.html", app.outdir / "index.html")


def setup(app: Any) -> None:
    app.connect("source-read", add_contents)
    app.connect("build-finished", add_index)
