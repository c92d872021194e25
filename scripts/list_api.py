"""Lists the documented items of the three crates in host/tests/release/library/.

Run it at a release, once the old lists pass. The lists are macro calls that compile only while
every item can be used as it is today; library/mod.rs has the macros.
"""

import json
import os
import subprocess
import textwrap
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

Json = Any

ROOT = Path(__file__).resolve().parent.parent
CRATES = {"holescan": "host", "holescan_rtl": "rtl", "holescan_testbench": "testbench"}
AUTO_TRAITS = {"Send", "Sync", "Unpin", "UnwindSafe", "RefUnwindSafe"}
UNSTABLE_TRAITS = {"Freeze", "StructuralPartialEq", "UnsafeUnpin", "Drop"}
FACADES = {"clap_builder": "clap", "crc_catalog": "crc", "serde_core": "serde"}
PRELUDE = {"AsRef", "Box", "Clone", "Copy", "Default", "Eq", "Fn", "FnMut", "FnOnce", "From"}
PRELUDE |= {"Into", "IntoIterator", "Iterator", "Option", "Ord", "PartialEq", "PartialOrd"}
PRELUDE |= {"Send", "Sized", "String", "Sync", "Unpin", "Vec"}


def parts(tagged: Json) -> tuple[str, Json]:
    """The tag and the content of one of rustdoc's enums."""
    return (tagged, None) if isinstance(tagged, str) else next(iter(tagged.items()))


class Crate:
    """One crate's documentation, and the Rust that names what is in it."""

    def __init__(self, name: str, public_paths: dict[str, str]) -> None:
        self.name, self.public_paths = name, public_paths
        self.docs = json.loads((ROOT / "target" / "doc" / f"{name}.json").read_text())
        self.imports: set[str] = set()
        self.exports = sorted(self.walk(self.docs["root"], CRATES[name]))
        for path, number in self.exports:
            public_paths.setdefault(self.origin(number), path)

    def item(self, number: int) -> Json:
        return self.docs["index"].get(str(number))

    def origin(self, number: int) -> str:
        return "::".join(self.docs["paths"].get(str(number), {"path": []})["path"])

    def walk(self, module: int, path: str) -> Iterator[tuple[str, int]]:
        for number in self.item(module)["inner"]["module"]["items"]:
            name, (kind, inner) = self.item(number)["name"], parts(self.item(number)["inner"])
            if kind == "use":
                name, number = inner["name"], inner["id"]
            if self.item(number) and "module" in self.item(number)["inner"]:
                yield from self.walk(number, f"{path}::{name}")
            else:
                yield f"{path}::{name}", number

    def short(self, path: str) -> str:
        root = CRATES[self.name]
        return self.name if path == root else path.removeprefix(f"{root}::")

    def name_of(self, number: int) -> str:
        if public := self.public_paths.get(self.origin(number)):
            return self.short(public)
        crate, *modules, name = self.origin(number).split("::")
        if crate in ("core", "alloc", "std"):
            module = "sync::atomic" if "atomic" in modules else modules[0]
            if module == "result" and self.name != "holescan":
                return name
            if name in ("Error", "Result"):
                return f"std::{module}::{name}"
            if name not in PRELUDE:
                self.imports.add(f"std::{module}::{name}")
            return name
        if crate == "rust_hdl_core":
            self.imports.add(f"rust_hdl::prelude::{name}")
            return name
        return f"{FACADES.get(crate, crate)}::{name}"

    def path(self, path: Json) -> str:
        name = self.name_of(path["id"])
        kind, inner = parts(path["args"] or "none")
        if kind == "parenthesized":
            return f"{name}({self.types(inner['inputs'])}){self.returned(inner['output'])}"
        if kind == "none":
            return name
        arguments = [self.type(argument) for argument in inner["args"]]
        for constraint in inner["constraints"]:
            arguments.append(f"{constraint['name']} = {self.type(constraint['binding'])}")
        return f"{name}<{', '.join(arguments)}>" if arguments else name

    def types(self, types: Json) -> str:
        return ", ".join(map(self.type, types))

    def returned(self, output: Json) -> str:
        return f" -> {self.type(output)}" if output else ""

    def type(self, tagged: Json) -> str:
        match parts(tagged):
            case ("type" | "equality", inner):
                return self.type(inner)
            case ("primitive" | "outlives", name):
                return str(name)
            case ("lifetime", name):
                return "'static" if name == "'static" else "'_"
            case ("generic", name):
                return "It" if name == "Self" else "Outside"
            case ("const", inner):
                return "_" if not inner["expr"].isdigit() else str(inner["expr"])
            case ("resolved_path", inner):
                return self.path(inner)
            case ("trait_bound", inner):
                return ("?" if inner["modifier"] == "maybe" else "") + self.path(inner["trait"])
            case ("borrowed_ref", inner):
                target = self.type(inner["type"])
                lifetime = "'static " * (inner["lifetime"] == "'static")
                return f"&{lifetime}{'mut ' * inner['is_mutable']}{target}"
            case ("slice", inner):
                return f"[{self.type(inner)}]"
            case ("array", inner):
                return f"[{self.type(inner['type'])}; {inner['len']}]"
            case ("tuple", inner):
                return f"({self.types(inner)})"
            case ("impl_trait", bounds):
                return "impl " + " + ".join(map(self.type, bounds))
            case ("dyn_trait", inner):
                return "dyn " + " + ".join(self.path(bound["trait"]) for bound in inner["traits"])
        raise NotImplementedError(tagged)

    def signature(self, item: Json) -> str:
        function = item["inner"]["function"]
        inputs = [
            f"{name if name.isidentifier() else f'argument{at}'}: {self.type(type)}"
            for at, (name, type) in enumerate(function["sig"]["inputs"])
        ]
        text = f"({', '.join(inputs)}){self.returned(function['sig']['output'])};"
        for parameter in function["generics"]["params"]:
            if (kind := parameter["kind"].get("type")) and not kind["is_synthetic"]:
                text = text.replace("Outside", f"({self.type({'impl_trait': kind['bounds']})})")
        return f"{'const ' * function['header']['is_const']}fn {item['name']}{text}"

    def fields(self, name: str, item: Json, shape: Json) -> Iterator[str]:
        """The fields of a struct or a variant: `all` if users may build it, else `some`."""
        kind, inner = parts(shape)
        numbers = inner if kind == "tuple" else inner["fields"] if inner else []
        closed = None in numbers or (isinstance(inner, dict) and inner["has_stripped_fields"])
        fields = [self.item(number) for number in numbers if number is not None]
        if texts := [f"{it['name']}: {self.type(it['inner']['struct_field'])}" for it in fields]:
            yield call("fields", f"{'some' if closed else extent(item)} {name}", texts)

    def variants(self, name: str, item: Json) -> Iterator[str]:
        patterns = []
        for variant in map(self.item, item["inner"]["enum"]["variants"]):
            shape, code = (variant["inner"]["variant"][key] for key in ("kind", "discriminant"))
            rest = {"plain": "", "tuple": "(..)", "struct": " { .. }"}[parts(shape)[0]]
            patterns.append(variant["name"] + (f" = {code['value']}" if code else rest))
            yield from self.fields(f"{name}::{variant['name']}", variant, shape)
        yield call("variants", f"{extent(item)} {name}", patterns)

    def functions(self, owner: str, items: list[Json]) -> Iterator[str]:
        """Functions and constants, of a type or of a module."""
        constants = defaultdict(list)
        for item in items:
            kind, inner = parts(item["inner"])
            if kind in ("constant", "assoc_const"):
                constants[self.type(inner["type"])].append(item["name"])
        for type, names in constants.items():
            yield call("constants", f"{owner.removeprefix('mod ')}: {type}", names)
        signatures = [self.signature(it) for it in items if "function" in it["inner"]]
        for start in ("const fn", "fn"):
            if alike := [signature for signature in signatures if signature.startswith(start)]:
                yield block("functions", owner, alike).replace("(self: ", "(it: ")

    def implementations(self, name: str, numbers: list[int]) -> Iterator[str]:
        traits = []
        members: list[Json] = []
        for number in numbers:
            inner = self.item(number)["inner"]["impl"]
            if not inner["trait"]:
                members += map(self.item, inner["items"])
            elif not inner["blanket_impl"] and not inner["is_negative"]:
                traits.append((inner["trait"], self.type(inner["for"])))
        auto = AUTO_TRAITS <= {trait["path"] for trait, _ in traits}
        by_type = defaultdict(list, {name: ["Auto"]} if auto else {})
        for trait, type in traits:
            if trait["path"] not in UNSTABLE_TRAITS | (AUTO_TRAITS if auto else set()):
                text = self.path(trait).replace("Deserialize<'_>", "de::DeserializeOwned")
                by_type[type.replace("'_", "'static")].append(text)
        yield from (call("traits", type, sorted(names)) for type, names in by_type.items())
        yield from self.functions(name, members)

    def uses(self, path: str, number: int) -> Iterator[str]:
        item, name = self.item(number), self.short(path)
        if not item or self.public_paths[self.origin(number)] != path:
            is_constant = self.docs["paths"][str(number)]["kind"] == "constant"
            yield f"use {name} as _;" if is_constant else alias(name, self.name_of(number))
            return
        kind, inner = parts(item["inner"])
        if parameters := inner.get("generics", {}).get("params") if kind != "function" else None:
            name += "<'static>" if parameters[0]["name"].startswith("'") else "<Outside>"
        if kind == "struct":
            yield from self.fields(self.short(path), item, inner["kind"])
        elif kind == "enum":
            yield from self.variants(name, item)
        elif kind == "type_alias":
            yield alias(name, self.type(inner["type"]))
        elif kind == "trait":
            bounds = "".join(f" + {self.type(bound)}" for bound in inner["bounds"])
            signatures = [self.signature(self.item(method)) for method in inner["items"]]
            text = block("implement", name + bounds.replace(" + ", ": ", 1), signatures)
            yield text.replace("self: &It", "&self").replace("self: &mut It", "&mut self")
            for implementation in map(self.item, inner["implementations"]):
                type = implementation["inner"]["impl"]["for"]
                if self.origin(type["resolved_path"]["id"]) not in self.public_paths:
                    yield call("traits", self.type(type), [name])
        if "impls" in inner:
            yield from self.implementations(name, inner["impls"])

    def listing(self) -> str:
        paragraphs, loose = [], defaultdict(list)
        for path, number in self.exports:
            if lines := list(self.uses(path, number)):
                paragraphs.append("\n".join(lines))
            else:
                loose[path.rpartition("::")[0]].append(self.item(number))
        for module, items in loose.items():
            paragraphs.append("\n".join(self.functions(f"mod {self.short(module)}", items)))
        crates = {"holescan_rtl as rtl", "holescan_testbench as testbench", f"{self.name}::*"}
        imports = sorted(self.imports | crates | {"super::*"})
        heading = f"//! The documented items of `{self.name}`. Made by scripts/list_api.py."
        return "\n\n".join([heading, "\n".join(f"use {it};" for it in imports), *paragraphs]) + "\n"


def extent(item: Json) -> str:
    return "some" if "non_exhaustive" in item["attrs"] else "all"


def alias(name: str, same: str) -> str:
    return f"const _: fn({name}) -> {same} = |it| it;".replace("&mut", "&'static mut")


def call(macro: str, owner: str, members: list[str]) -> str:
    """A macro call, in lines that break only between members."""
    words = ", ".join(member.replace(" ", "\0") for member in members)
    text = f"{macro}! {{ {owner}; {words}\0}}"
    return textwrap.fill(text, 100, subsequent_indent="    ").replace("\0", " ")


def block(macro: str, owner: str, signatures: list[str]) -> str:
    return "\n    ".join([f"{macro}! {{ {owner};", *signatures]) + "\n}"


def main() -> None:
    # Only rustdoc's JSON is unstable. What is written from it is plain Rust.
    unstable = {"RUSTC_BOOTSTRAP": "1", "RUSTDOCFLAGS": "-Zunstable-options --output-format json"}
    command = ["cargo", "doc", "--locked", "--no-deps", "--lib"]
    subprocess.run(command, cwd=ROOT, env=os.environ | unstable, check=True)
    public_paths: dict[str, str] = {}
    # An item that two crates export is listed with the one that defines it.
    for name in ("holescan_rtl", "holescan_testbench", "holescan"):
        path = ROOT / "host/tests/release/library" / f"{CRATES[name]}.rs"
        path.write_text(Crate(name, public_paths).listing())


if __name__ == "__main__":
    main()
