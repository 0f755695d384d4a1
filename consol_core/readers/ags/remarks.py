"""What was repaired, assumed or left out, gathered into one message for each kind."""

from typing import Literal

from ...messages import Message, listed

Severity = Literal["warning", "note"]


class Remarks:
    """Collects the items that share a cause, so that a hundred like repairs make one message."""

    def __init__(self, place: str) -> None:
        self.place = place
        self._items: dict[tuple[str, str, Severity], dict[str, None]] = {}

    def note(self, cause: str, item: str, fix: str = "") -> None:
        self._items.setdefault((cause, fix, "note"), {})[item] = None

    def warn(self, cause: str, item: str, fix: str = "") -> None:
        self._items.setdefault((cause, fix, "warning"), {})[item] = None

    def withdraw(self, cause: str, start: str) -> None:
        """Forget the items of a cause that start so, as something later says more of them."""
        for key in [key for key in self._items if key[0] == cause]:
            self._items[key] = {item: None for item in self._items[key] if not item.startswith(start)}

    def messages(self, most: int | None = 8) -> list[Message]:
        """Warnings first, each naming at most ``most`` of its items."""
        found = [
            Message(f"{cause}: {listed(items, most or len(items))}.", self.place, fix, kind)
            for (cause, fix, kind), items in self._items.items()
            if items
        ]
        return sorted(found, key=lambda message: message.kind != "warning")
