"""The logo for the report's title block."""

import io
from typing import Any

from ..messages import InputError
from ..site.report import Logo
from .files import Folder

_MOST_BYTES = 2 * 2**20


def read_logo(folder: Folder, name: Any) -> Logo:
    """It is known by its content, whatever its name ends in. Raises ValueError."""
    from PIL import Image

    try:
        path = folder.open(name)
    except InputError as fault:
        raise ValueError(str(fault)) from None
    if path.stat().st_size > _MOST_BYTES:
        raise ValueError(f"{path.name} is over 2 MB. Save a smaller copy.")
    content = path.read_bytes()
    if content.lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"<") and b"<svg" in content:
        return Logo("image/svg+xml", content)
    try:
        with Image.open(io.BytesIO(content), formats=("PNG", "JPEG")) as image:
            image.load()
            return Logo("image/png" if image.format == "PNG" else "image/jpeg", content)
    except (OSError, SyntaxError, Image.DecompressionBombError):
        raise ValueError(f"{path.name} is not a whole PNG, JPEG or SVG picture. Save it as one.") from None
