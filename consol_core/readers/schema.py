"""A JSON Schema of the site file, for editors that complete and check TOML."""

from typing import Any

from pydantic.json_schema import GenerateJsonSchema, models_json_schema

from ..site import Site
from ..site.job import INSTALLED, LISTS
from ..validation.validator import FILLED_IN
from .sources import DataSource

_OPTIONAL = {"Layer": ("top",), "Borehole": ("id",), "Point": ("id",)}
_FILE = {"$ref": "#/$defs/DataSource"}


class _Generator(GenerateJsonSchema):
    def handle_invalid_for_json_schema(self, schema: Any, error_info: str) -> Any:
        return {}  # Only keys that the program fills in, which are then removed.

    def nullable_schema(self, schema: Any) -> Any:
        return self.generate_inner(schema["schema"])  # TOML has no null.

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False


def json_schema() -> dict[str, Any]:
    """The keys of a site file and their types. Rules between keys are left to ``load_site``."""
    _, whole = models_json_schema([(Site, "validation"), (DataSource, "validation")], schema_generator=_Generator)
    tables = whole["$defs"]
    for name in FILLED_IN:
        del tables["Site"]["properties"][name]
    # Only tables of keys. Some versions of NumPy leave definitions of their own, by way of Raster.
    tables = {name: table for name, table in tables.items() if table.get("additionalProperties") is False}
    for name, table in tables.items():
        table["properties"] = {key: _loosened(own) for key, own in table["properties"].items()}
        table["required"] = [key for key in table.get("required", ()) if key not in _OPTIONAL.get(name, ())]
    site = tables.pop("Site")
    for name, model in LISTS.items():
        item = tables[model.__name__]
        own = item["properties"] | tables["DataSource"]["properties"]
        if "rectangle" in own and name not in INSTALLED:
            own |= tables["Rectangle"]["properties"] | tables["Circle"]["properties"]
        if name == "boreholes":
            listed = {"type": own["layers"].pop("type"), "items": own["layers"].pop("items")}
            own["tests"]["anyOf"] = [{"$ref": own["tests"].pop("$ref")}, {"type": "string"}, _FILE]
            own["layers"]["anyOf"] = [listed, {"type": ["string", "object"]}]
        from_file = {"type": "object", "properties": own, "required": ["file"], "additionalProperties": False}
        site["properties"][name] = {"type": "array", "items": {"anyOf": [site["properties"][name]["items"], from_file]}}
    tables["MapOptions"]["properties"]["boundary"]["anyOf"] = [{"type": ["array", "string"]}, _FILE]
    site["properties"]["scenarios"] = {"type": "array", "items": {"type": "object"}}
    return {
        "$schema": _Generator.schema_dialect,
        **site,
        "title": "Consol site file",
        "description": "",
        "$defs": tables,
    }


def _loosened(key: dict[str, Any]) -> dict[str, Any]:
    """A key's schema, allowing one name where a list of names may stand."""
    key = {name: value for name, value in key.items() if not (name == "default" and value is None)}
    if key.get("type") == "array" and "string" in key.get("items", {}).get("type", ()):
        key["type"] = ["array", "string"]
    return key
