"""The shape of the source: imports point one way, modules keep out of each other, and a type's name is its own.

Every import counts, whether it is for annotations alone or inside a function.
"""

import ast
import re
from collections import defaultdict
from functools import cache
from graphlib import CycleError, TopologicalSorter
from importlib.util import resolve_name
from pathlib import Path
from typing import NamedTuple

import pytest

CHECKOUT = Path(__file__).resolve().parents[1]

# A package may import those of earlier lines, and no other of its own line.
LAYERS = [
    {"arrays", "bundled", "compiling", "messages", "version"},
    {"mosaic"},
    {"classical"},
    {"insitu"},
    {"site"},
    {"lab", "validation"},
    {"display", "ground", "readers", "stress"},
    {"consolidation"},
    {"works"},
    {"analysis"},
    {"checks", "mapping"},
    {"results"},
    {"studies"},
    {"figures"},
    {"writers"},
    {"api", "init", "plugin"},
    {"batch"},
    {"cli"},
    {"__init__", "__main__"},
]
RANK = {package: rank for rank, layer in enumerate(LAYERS) for package in layer}
KNOW_NOTHING_OF_FILES = {
    *("ground", "stress", "consolidation", "works", "analysis"),
    *("checks", "mapping", "results", "studies", "figures"),
}


class Source(NamedTuple):
    package: str
    tree: ast.Module


def parsed(texts):
    """Files' texts by their paths, as sources by their modules' names."""
    return {
        ".".join(path.with_suffix("").parts).removesuffix(".__init__"): Source(".".join(path.parent.parts), tree)
        for path, tree in ((Path(name), ast.parse(text)) for name, text in texts.items())
    }


@cache
def project():
    paths = sorted(path for top in ("consol_core", "qgis_plugin") for path in (CHECKOUT / top).rglob("*.py"))
    return parsed({path.relative_to(CHECKOUT): path.read_bytes() for path in paths})


def imports(sources):
    """Each module, one of the others that it imports, and the name that it takes from that, if any."""
    for module, (package, tree) in sources.items():
        for node in ast.walk(tree):
            if isinstance(node, ast.Import):
                yield from ((module, alias.name, "") for alias in node.names if alias.name in sources)
            elif isinstance(node, ast.ImportFrom):
                origin = resolve_name("." * node.level + (node.module or ""), package)
                for alias in node.names if origin in sources else ():
                    inner = f"{origin}.{alias.name}"
                    yield (module, inner, "") if inner in sources else (module, origin, alias.name)


def package_of(module):
    return [*module.split("."), "__init__"][1]


def between_packages(sources):
    """The imports within the core that leave their package."""
    pairs = {(a, b) for a, b, _ in imports(sources) if a.startswith("consol_core") and b.startswith("consol_core")}
    return sorted((a, b) for a, b in pairs if package_of(a) != package_of(b))


def against_the_flow(sources):
    return [f"{a} imports {b}" for a, b in between_packages(sources) if RANK[package_of(b)] >= RANK[package_of(a)]]


def circles(sources):
    needs = defaultdict(set)
    for module, other, _ in imports(sources):
        needs[module].add(other)
    while True:
        try:
            return TopologicalSorter({module: sorted(others) for module, others in needs.items()}).prepare()
        except CycleError as found:
            circle = found.args[1][::-1]
            yield " → ".join(circle)
            needs[circle[0]].remove(circle[1])


def is_private(name):
    return name.startswith("_") and not name.endswith("_") and not hasattr(Source, name)  # as _replace


def defined(tree):
    """The names that some code gives to anything."""
    for node in ast.walk(tree):
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            yield node.name
        elif isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
            yield node.id
        elif isinstance(node, ast.Attribute) and isinstance(node.ctx, ast.Store) and is_own(node):
            yield node.attr


def is_own(attribute):
    return ast.unparse(attribute.value) in ("self", "cls")


def own_members(part, tree):
    """The members that a class or function may use: the class's own, or those of its module's classes that it takes."""
    taken = {ast.unparse(node.annotation) for node in ast.walk(part) if isinstance(node, ast.arg) and node.annotation}
    classes = [node for node in tree.body if isinstance(node, ast.ClassDef) and (node is part or node.name in taken)]
    return {name for node in classes for name in defined(node)}


def private_uses(sources):
    """Types are not inferred: ``thing._name`` counts if another module has such a member."""
    for module, other, name in imports(sources):
        parent, _, last = other.rpartition(".")
        if is_private(name) or (is_private(last) and not f"{module}.".startswith(f"{parent}.")):
            yield f"{module} imports {other}.{name}".rstrip(".")
    homes = defaultdict(set)
    for module, (_, tree) in sources.items():
        for name in filter(is_private, defined(tree)):
            homes[name].add(module)
    for module, (_, tree) in sources.items():
        for part in tree.body:
            for node in ast.walk(part):
                elsewhere = isinstance(node, ast.Attribute) and homes[node.attr] - {module}
                if elsewhere and not (is_own(node) and module in homes[node.attr]):
                    yield from [f"{module} uses {ast.unparse(node)}"] * (node.attr not in own_members(part, tree))


def type_names(tree):
    """Of a module's classes and aliases."""
    for node in tree.body:
        if isinstance(node, ast.ClassDef):
            yield node.name
        elif isinstance(node, ast.Assign | ast.AnnAssign) and "TypeVar(" not in ast.unparse(node):
            target = ast.unparse(node.targets[0] if isinstance(node, ast.Assign) else node.target)
            if re.fullmatch(r"_?[A-Z]\w*[a-z]\w*", target):
                yield target


def repeated_types(sources):
    homes = defaultdict(list)
    for module, (_, tree) in sources.items():
        for name in type_names(tree):
            homes[name].append(module)
    return [f"{name} is in {', '.join(modules)}" for name, modules in sorted(homes.items()) if len(modules) > 1]


RULES = [against_the_flow, circles, private_uses, repeated_types]


@pytest.mark.parametrize("rule", RULES)
def test_the_source_keeps_the_rule(rule):
    faults = list(rule(project()))
    assert not faults, "\n".join(faults)


def test_what_calculates_reads_no_files():
    pairs = between_packages(project())
    assert [a for a, b in pairs if package_of(a) in KNOW_NOTHING_OF_FILES and package_of(b) == "readers"] == []


def test_the_plugin_and_the_core_never_import_each_other():
    assert [(a, b) for a, b, _ in imports(project()) if a.partition(".")[0] != b.partition(".")[0]] == []


@pytest.mark.parametrize(
    ("rule", "low", "high"),
    [
        (against_the_flow, "if TYPE_CHECKING:\n from ..api.high import Results", ""),
        (against_the_flow, "def f():\n import consol_core.api.high", ""),
        (circles, "def f():\n from ..api.high import g", "from ..site.low import f"),
        (private_uses, "_LIMIT = 1", "from ..site.low import _LIMIT"),
        (private_uses, "class A:\n def f(self): self._seen = 1", "def g(a): a._seen = 2"),
        (private_uses, "class A:\n def _f(self): ...", "class B(A):\n def g(self): self._f()"),
        (repeated_types, "class Layer: ...", "Layer = tuple[int, int]"),
    ],
)
def test_a_breach_is_found(rule, low, high):
    assert len(list(rule(parsed({"consol_core/site/low.py": low, "consol_core/api/high.py": high})))) == 1
