"""The base of every table in a site."""

from pydantic import BaseModel, ConfigDict


class Table(BaseModel):
    """Frozen, finite, and strict about its keys."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, arbitrary_types_allowed=True)
