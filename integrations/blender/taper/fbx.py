"""Writes curves and moving nodes as text FBX, and reads back the curves that Taper made of them.

FBX has a curve for each number, with constant, linear and weighted cubic keys, as Blender has.
"""

import re
import struct
from collections.abc import Iterable
from itertools import count, groupby
from pathlib import Path
from typing import Any

from .keys import THIRD, Key, instant

SECOND = 46_186_158_000
CONSTANT, LINEAR, CUBIC, NEXT, USER, WEIGHTED = 0x2, 0x4, 0x8, 0x100, 0xC00, 0x3000000
FLAGS = {"CONSTANT": CONSTANT, "LINEAR": LINEAR, "BEZIER": CUBIC | USER}
WEIGHT = 9999
ORDERS = ("XYZ", "XZY", "YZX", "YXZ", "ZXY", "ZYX")
PARTS = ("Lcl Translation", "Lcl Rotation", "Lcl Scaling")
TAKE, LAYER = 1, 2

# An Address is an object's number, one of its properties, and a component.
Address = tuple[int, str, str]
Numbers = Any  # an array of numpy's


def legible(name: str) -> str:
    return "".join("_" if c < " " else c for c in name).replace('"', "&quot;")


def properties(values: dict[str, Iterable[float]]) -> str:
    rows = (
        f'P: "{name}", "Number", "", "A", {", ".join(map(str, numbers))}\n'
        for name, numbers in values.items()
    )
    return f"Properties70: {{\n{''.join(rows)}}}\n"


def array(name: str, values: list[int] | list[str]) -> str:
    return f"{name}: *{len(values)} {{\na: {','.join(map(str, values))}\n}}\n"


def numbers(name: str, values: Numbers) -> str:
    return array(name, [f"{x:.7g}" for x in values.ravel().tolist()])


class File:
    """A take from one frame to another, with z up and Blender's unit for a metre."""

    def __init__(self, name: str, first: float, last: float, rate: float) -> None:
        self.first, self.rate, self.numbers = first, rate, count(LAYER + 1)
        self.objects: list[str] = []
        self.links = [f'C: "OO", {LAYER}, {TAKE}\n']
        self.texts: dict[Address, str] = {}
        span = properties({"LocalStart": [0], "LocalStop": [self.tick(last)]})
        self.add(TAKE, "AnimationStack", f"AnimStack::{name}", "", span)
        self.add(LAYER, "AnimationLayer", "AnimLayer::Base", "", "")

    def tick(self, frame: float) -> int:
        return round((frame - self.first) / self.rate * SECOND)

    def add(self, number: int, record: str, name: str, kind: str, body: str) -> int:
        self.objects.append(f'{record}: {number}, "{legible(name)}", "{kind}" {{\n{body}}}\n')
        return number

    def link(self, source: int, target: int) -> None:
        self.links.append(f'C: "OO", {source}, {target}\n')

    def part(self, whole: int, record: str, name: str, kind: str, body: str = "") -> int:
        """Adds an object that belongs to another."""
        number = self.add(next(self.numbers), record, f"{record}::{name}", kind, body)
        self.link(number, whole)
        return number

    def node(
        self, number: int, name: str, parent: int, order: str, rest: list[list[float]]
    ) -> None:
        """Adds a node, given its translation, its angles in degrees and its scale."""
        how = {"RotationActive": [1], "RotationOrder": [ORDERS.index(order)], "InheritType": [1]}
        body = properties({**how, **dict(zip(PARTS, rest, strict=True))})
        self.link(self.add(number, "Model", f"Model::{name}", "LimbNode", body), parent)

    def number(self, owner: str, name: str, keys: list[Key]) -> Address:
        """Adds a curve that moves no node. The names are for Taper's messages."""
        name = legible(name)
        body = properties({name: [keys[0].value]})
        holder = self.add(next(self.numbers), "Material", f"Material::{owner}", "", body)
        self.drive(holder, name, {name: keys})
        return holder, name, name

    def drive(self, target: int, name: str, curves: dict[str, list[Key]]) -> None:
        driver = self.add(next(self.numbers), "AnimationCurveNode", "AnimCurveNode::", "", "")
        self.links += f'C: "OO", {driver}, {LAYER}\n', f'C: "OP", {driver}, {target}, "{name}"\n'
        for component, keys in curves.items():
            body = self.curve(keys)
            curve = self.add(next(self.numbers), "AnimationCurve", "AnimCurve::", "", body)
            self.links.append(f'C: "OP", {curve}, {driver}, "d|{component}"\n')

    def curve(self, keys: list[Key]) -> str:
        flags, counts = [], []
        slots: list[int] = []
        for (join, leave, arrive, *weights), run in groupby(key[2:] for key in keys):
            flags.append(FLAGS[join] | (WEIGHTED if weights != [THIRD, THIRD] else 0))
            packed = (leave * self.rate, arrive * self.rate, *(round(w * WEIGHT) for w in weights))
            slots += struct.unpack("<4i", struct.pack("<ffHH4x", *packed))
            counts.append(len(list(run)))
        return (
            array("KeyTime", [self.tick(key.frame) for key in keys])
            + array("KeyValueFloat", [f"{key.value:.9g}" for key in keys])
            + array("KeyAttrFlags", flags)
            + array("KeyAttrDataFloat", slots)
            + array("KeyAttrRefCount", counts)
        )

    def write(self, path: Path) -> None:
        axes = {"UpAxis": [2], "FrontAxis": [1], "FrontAxisSign": [-1], "UnitScaleFactor": [100]}
        settings = properties({**axes, "TimeMode": [14], "CustomFrameRate": [self.rate]})
        path.write_text(
            "; FBX 7.4.0 project file\nFBXHeaderExtension: {\nFBXVersion: 7400\n}\n"
            f"GlobalSettings: {{\n{settings}}}\nObjects: {{\n{''.join(self.objects)}}}\n"
            f"Connections: {{\n{''.join(self.links)}}}\n",
            encoding="utf-8",
        )

    def read(self, path: Path) -> None:
        """Takes in Taper's version of the file, for keys to give."""
        objects, _, connections = path.read_text(encoding="utf-8").rpartition("\nConnections:")
        parts = re.split(r"\n\s*AnimationCurve: (\d+),", objects)
        bodies = dict(zip(parts[1::2], parts[2::2], strict=True))
        links = re.findall(r'C: "OP", *(\d+), *(\d+), *"(.*)"', connections)
        targets = {source: (int(target), name) for source, target, name in links}
        self.texts = {
            (*targets[driver], name.removeprefix("d|")): bodies[curve]
            for curve, driver, name in links
            if curve in bodies
        }

    def keys(self, address: Address) -> list[Key]:
        """Returns the keys of a curve that was read, or none."""
        if address not in self.texts:
            return []

        def items(name: str) -> list[str]:
            found = re.search(name + r": \*\d+ \{\s*a: ([^}]*)", self.texts[address])
            return found[1].split(",") if found else []

        slots = [int(word) & 0xFFFFFFFF for word in items("KeyAttrDataFloat")]
        runs = struct.iter_unpack("<ffHH4x", struct.pack(f"<{len(slots)}I", *slots))
        segments = []
        for flags, repeats, (leave, arrive, *weights) in zip(
            map(int, items("KeyAttrFlags")), map(int, items("KeyAttrRefCount")), runs, strict=True
        ):
            weights = [w / WEIGHT if flags & WEIGHTED else THIRD for w in weights]
            join = "BEZIER" if flags & CUBIC else "CONSTANT" if flags & CONSTANT else "LINEAR"
            at_once = join == "CONSTANT" and flags & NEXT
            segments += [
                (at_once, (join, leave / self.rate, arrive / self.rate, *weights))
            ] * repeats
        frames = [self.first + int(tick) / SECOND * self.rate for tick in items("KeyTime")]
        values = list(map(float, items("KeyValueFloat")))
        keys = []
        for k, (at_once, segment) in enumerate(segments):
            keys.append(Key(frames[k], values[k], *segment))
            if at_once and k + 1 < len(values) and values[k + 1] != values[k]:
                # Blender has no key that takes the next one's value.
                soon = min(frames[k] + 2 * instant(frames[k]), frames[k + 1])
                keys.append(Key(soon, values[k + 1], "CONSTANT"))
        return keys
