"""Everything that users may rely on by name, a line each. ``python -m tests.compatibility.promises`` prints it."""

import ast
import dataclasses
import inspect
import json
from pathlib import Path

import typer.main
from typer.testing import CliRunner

import consol_core
from consol_core import classical, lab
from consol_core.cli import app
from consol_core.figures.figure import Figure
from consol_core.mapping.grid import Grid
from consol_core.messages import Message

ALGORITHMS = Path(__file__).resolve().parents[2] / "qgis_plugin" / "algorithms"


def signature(function):
    """Without annotations, which are no part of the promise."""
    parameters = [each.replace(annotation=each.empty) for each in inspect.signature(function).parameters.values()]
    return str(inspect.Signature([each for each in parameters if each.name != "self"]))


def members(name, kind):
    fields = [field.name for field in dataclasses.fields(kind)] if dataclasses.is_dataclass(kind) else []
    for member in {*vars(kind), *inspect.get_annotations(kind), *fields}:
        if not member.startswith("_"):
            value = getattr(kind, member, None)
            yield f"{name}.{member}{signature(value) if inspect.isfunction(value) else ''}"


def python():
    for module in (consol_core, classical, lab):
        for short in module.__all__:
            name, value = f"{module.__name__}.{short}", getattr(module, short)
            yield name + (signature(value) if inspect.isfunction(value) else "")
            if inspect.isclass(value) and value is not consol_core.Site:
                yield from members(name, value)
    # Of a Site's many members, only these.
    yield f"consol_core.Site.from_dict{signature(consol_core.Site.from_dict)}"
    for field in {"name", "crs", "working_crs", "start", "times", "handover"} & set(consol_core.Site.model_fields):
        yield f"consol_core.Site.{field}"
    # These are handed to the user, but not imported.
    for kind in (Figure, Grid, Message):
        yield from members(kind.__name__, kind)


def commands(name, command):
    arguments = [each.name.upper() for each in command.params if each.param_type_name == "argument"]
    yield " ".join([name, *arguments])
    for option in command.params:
        if option.param_type_name == "option":
            yield from (f"{name} {flag}" for flag in (*option.opts, *option.secondary_opts))
    for word, inner in getattr(command, "commands", {}).items():
        if not inner.hidden:
            yield from commands(f"{name} {word}", inner)


def site_keys():
    schema = json.loads(CliRunner().invoke(app, ["schema"]).stdout)

    def walk(node, path):
        node = schema["$defs"][node["$ref"].rpartition("/")[2]] if "$ref" in node else node
        for inner in (*node.get("anyOf", ()), node.get("items")):
            if isinstance(inner, dict):
                yield from walk(inner, path)
        if keys := node.get("properties"):
            yield from (f"{path}{key}" for key in keys)
            if path != "scenarios.":  # It repeats the whole site.
                for key, inner in keys.items():
                    yield from walk(inner, f"{path}{key}.")

    return walk(schema, "")


def algorithms():
    """Read from the source, since they need QGIS to import."""
    for path in ALGORITHMS.glob("*.py"):
        for node in ast.walk(ast.parse(path.read_bytes())):
            match node:
                case ast.Assign(targets=[ast.Name(id="ID")], value=ast.Constant(value=name)) if name:
                    yield f"consol:{name}"


def offered():
    kinds = {
        "command": commands("consol", typer.main.get_command(app)),
        "processing": algorithms(),
        "python": python(),
        "site-file": site_keys(),
    }
    return {f"{kind} {line}" for kind, lines in kinds.items() for line in lines}


if __name__ == "__main__":
    print("\n".join(sorted(offered())))
