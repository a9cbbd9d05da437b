"""The modules of each crate form layers: none imports another that leads back to it, a parent and its children aside."""

import graphlib
import re
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[3]


def read_modules(source_folder):
    """The code of each module, without comments and tests, by its path from the crate's root."""
    modules = {}
    for file in source_folder.rglob("*.rs"):
        path = file.relative_to(source_folder).with_suffix("").parts
        if "tests" in path or path == ("testing",):
            continue
        if path[-1] in ("mod", "lib", "main"):
            path = path[:-1]
        code = file.read_text().split("#[cfg(test)]\nmod tests {")[0]
        modules[path] = re.sub(r"//.*", "", code)
    return modules


def flatten(tree):
    """`a::{b, c::{d, e}}` as `a::b`, `a::c::d` and `a::c::e`."""
    innermost = re.compile(r"([\w:]*)\{([^{}]*)\}")
    while group := innermost.search(tree):
        items = [group[1] + item.strip() for item in group[2].split(",") if item.strip()]
        tree = tree[: group.start()] + ",".join(items) + tree[group.end() :]
    return [item.split(" as ")[0].strip() for item in tree.split(",")]


def named_paths(module, modules):
    """All that `module` names in its own crate, as paths from the root."""
    code = modules[module]
    names = re.findall(r"\b(?:crate|super)::[\w:]*\w\b(?!::)", code)
    for tree in re.findall(r"\buse ([^;]+);", code):
        names += flatten(tree)

    for name in names:
        base, parts = module, name.removeprefix("self::").split("::")
        if parts[0] == "crate":
            base, parts = (), parts[1:]
        elif parts[0] != "super" and (*module, parts[0]) not in modules:
            continue
        while parts and parts[0] == "super":
            base, parts = base[:-1], parts[1:]
        yield (*base, *parts)


def home(path, modules):
    """The module that defines what `path` names, through any re-exports."""
    depth = max(depth for depth in range(len(path) + 1) if path[:depth] in modules)
    module = path[:depth]
    if depth < len(path):
        for exported in named_paths(module, modules):
            if exported[-1:] == (path[depth],) and len(exported) > depth + 1:
                return home(exported, modules)
    return module


def circle(modules):
    """Sibling modules that import each other in a circle, if any do. A child's imports count as its parent's."""
    imports = graphlib.TopologicalSorter()
    for module in modules:
        for path in named_paths(module, modules):
            target = home(path, modules)
            for depth, (ours, theirs) in enumerate(zip(module, target, strict=False)):
                if ours != theirs:
                    imports.add(module[: depth + 1], target[: depth + 1])
                    break
    try:
        imports.prepare()
    except graphlib.CycleError as error:
        return {"::".join(module) for module in error.args[1]}
    return None


class Layers(unittest.TestCase):
    def test_no_crate_has_a_circle_of_imports(self):
        for crate in ("shared", "functional", "timing", "views", "cli"):
            with self.subTest(crate):
                self.assertIsNone(circle(read_modules(ROOT / crate / "src")))

    def test_a_circle_is_found_through_a_child_and_a_re_export(self):
        modules = {
            (): "pub use machines::Machine;",
            ("machines",): "",
            ("machines", "mips"): "use crate::{settings::{Key, Values}, time::Time};",
            ("settings",): "use crate::Machine;",
            ("time",): "",
        }
        self.assertEqual(circle(modules), {"machines", "settings"})
        self.assertIsNone(circle(modules | {("settings",): "use crate::time::Time;"}))
