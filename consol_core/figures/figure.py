"""A figure: a list of marks that shows itself in a notebook and saves as SVG or PNG."""

import os
import pathlib
import warnings
from collections.abc import Sequence

from ..messages import InputError, Message, error
from .marks import Mark

WIDTH = 700.0
"""Points across a figure that fills the width of a page."""


class Figure:
    """A drawing of results. It shows itself in a notebook, and ``save`` writes it to a file."""

    def __init__(self, title: str, marks: Sequence[Mark], height: float, width: float = WIDTH) -> None:
        self._title, self._marks, self._width, self._height = title, marks, width, height

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the figure as SVG or PNG, by the ending of ``path``."""
        path = pathlib.Path(path)
        if path.suffix.lower() == ".svg":
            path.write_text(self._repr_svg_(), encoding="utf-8")
        elif path.suffix.lower() == ".png":
            for message in write_png(self, path):
                warnings.warn(str(message), stacklevel=2)
        else:
            raise InputError(error("A figure is saved as SVG or PNG.", str(path), "End the name in .svg or .png."))

    def _repr_svg_(self) -> str:
        from .svg import to_svg

        return to_svg(self._marks, self._width, self._height, self._title)

    def __repr__(self) -> str:
        return f"<Figure: {self._title}>"


def write_png(figure: Figure, path: pathlib.Path) -> list[Message]:
    """Gives warnings of any names that are not legible in it."""
    from .png import illegible, to_image

    to_image(figure._marks, figure._width, figure._height).save(path, dpi=(200, 200), compress_level=2)
    return list(illegible(figure._marks, path.name))
