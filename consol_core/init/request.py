"""What the user has told ``consol init`` about the data."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Request:
    """``crs`` and ``input_units`` are None where they were not given."""

    crs: str | None = None
    input_units: str | None = None
    from_table: bool = False  # rather than from an AGS file

    @property
    def units(self) -> str:
        return self.input_units or "SI"
