"""Data flows one way through the packages, and imports point only against it."""

import ast
from importlib.util import resolve_name
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parents[1]

# A package may import those of earlier lines, and no other of its own line.
LAYERS = [
    {"arrays", "bundled", "compiling", "messages", "version"},
    {"classical"},
    {"insitu"},
    {"lab", "site"},
    {"validation"},
    {"display", "ground", "readers", "stress"},
    {"consolidation"},
    {"works"},
    {"analysis"},
    {"checks", "mapping"},
    {"studies"},
    {"figures"},
    {"writers"},
    {"api", "init", "plugin"},
    {"batch"},
    {"cli"},
    {"__init__", "__main__"},
]
RANK = {package: rank for rank, layer in enumerate(LAYERS) for package in layer}
KNOW_NOTHING_OF_FILES = {"ground", "stress", "consolidation", "analysis", "checks", "mapping", "studies", "figures"}


def imports(node, package):
    """The modules that are imported when the code runs, so not those for annotations alone."""
    if isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING":
        return
    if isinstance(node, ast.Import):
        yield from (alias.name for alias in node.names)
    elif isinstance(node, ast.ImportFrom):
        module = resolve_name("." * node.level + (node.module or ""), package)
        yield from (f"{module}.{alias.name}" for alias in node.names)
    for child in ast.iter_child_nodes(node):
        yield from imports(child, package)


def edges():
    """Each file of the core, its package, and another package that it imports."""
    for path in (CHECKOUT / "consol_core").rglob("*.py"):
        file = path.relative_to(CHECKOUT)
        own = file.with_suffix("").parts[1]
        for module in imports(ast.parse(path.read_bytes()), ".".join(file.parent.parts)):
            top, other, *_ = [*module.split("."), "__init__"]
            if top == "consol_core" and other != own:
                yield file.as_posix(), own, other


def test_imports_point_one_way():
    against = [(file, other) for file, own, other in edges() if RANK[other] >= RANK[own]]
    assert against in ([], [("consol_core/site/job.py", "validation")])  # Site.from_dict


def test_what_calculates_reads_no_files():
    assert [file for file, own, other in edges() if own in KNOW_NOTHING_OF_FILES and other == "readers"] == []
