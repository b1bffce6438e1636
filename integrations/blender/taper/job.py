"""Hands all that some data-blocks play to Taper as one clip, and applies what comes back."""

import math
from itertools import pairwise
from pathlib import Path
from tempfile import TemporaryDirectory

import bpy
from bpy.types import ID, Action, Context, Object, Operator

from . import clocks, curves, fbx, meshes, messages, program, restframe, sample, selection, strips
from .layers import Layer, Track, meets
from .originals import Change
from .program import Failure
from .roots import Roots
from .selection import Use
from .strips import Place
from .timemap import TimeMap

# Flags that need no poses, which are slow to sample.
BY_TIME = {"speed", "duration", "ease", "profile", "accel", "accel-gain", "reverse", "hold", "pin"}
LENGTHS = {"speed", "duration", "ground-speed"}
SURFACE = "--along=surface"


def name_of(flag: str) -> str:
    return flag.removeprefix("--").partition("=")[0]


class Job:
    def __init__(
        self, context: Context, owners: list[ID], objects: list[Object], name: str
    ) -> None:
        self.context, self.scene = context, context.scene
        self.uses = selection.uses(owners)
        self.objects = list(dict.fromkeys(objects + [o for o in owners if isinstance(o, Object)]))
        # The name is the file's and the clip's, for the rules of a recipe.
        self.name = bpy.path.clean_name(name)
        self.layers = self.find_layers()
        ranges = [layer.range for layer in self.layers if layer.range[0] < layer.range[1]]
        if not ranges:
            raise Failure(f'"{name}" has no keys on two frames, so there is nothing to retime')
        self.first, self.last = min(r[0] for r in ranges), max(r[1] for r in ranges)
        self.rate = sample.frame_rate(self.scene)
        self.file = fbx.File(self.name, self.first, self.last, self.rate)
        self.joints: list[sample.Joint] = []
        self.size = 1.0
        self.said = program.Warnings()

    def find_layers(self) -> list[Layer]:
        layers: list[Layer] = []
        for use in sorted(self.uses, key=lambda use: use.strip is not None):
            if not use.plays:
                continue
            if use.strip:
                strips.check(use)
            place = strips.place_of(use.strip) if use.strip else None
            alike = [
                layer for layer in layers if (layer.action, layer.place) == (use.action, place)
            ]
            if not alike:
                layers.append(Layer(use.action, place))
            (alike or layers)[-1].uses.append(use)
        return layers

    def strips_of_kind(self, *kinds: str) -> list[str]:
        tracks = [use.track for use in self.uses if use.plays and use.track]
        return [s.name for track in tracks for s in track.strips if s.type in kinds]

    def write(self, folder: str | Path, with_poses: bool = True, with_meshes: bool = True) -> Path:
        for layer in self.layers:
            layer.add_to(self.file, self.first, self.last)
        if with_poses:
            self.joints = sample.joints_of(self.objects)
            bodies = meshes.bodies(self.scene, self.joints) if with_meshes else []
            self.size = sample.add_joints(
                self.file, self.scene, self.joints, self.first, self.last, [b.look for b in bodies]
            )
            for body in bodies:
                body.add_to(self.file)
        # Stored recipes know it as a BVH, and Taper knows a format by its content.
        path = Path(folder, self.name + ".bvh")
        self.file.write(path)
        return path

    def retime(self, operator: Operator, flags: dict[str, str], change: Change) -> None:
        """Each flag comes with what the panel calls it, if its own name will not do."""

        def reword(text: str) -> str:
            return messages.reword(text, self.name, self.first, self.rate, flags)

        with TemporaryDirectory() as folder:
            try:
                timing = self.run(folder, list(flags))
            except Failure as failure:
                raise Failure(reword(str(failure))) from failure
        self.apply(timing, change)
        # Taper's own summary counts the sampled joints' keys too.
        shown = f"{min(timing.sources):g} to {max(timing.sources):g}"
        operator.report(
            {"INFO"}, f"Frames {shown} now play from {timing.start:g} to {timing.end:g}"
        )
        change.warnings += map(reword, self.said.lines)

    def run(self, folder: str, flags: list[str]) -> TimeMap:
        names = set(map(name_of, flags))
        path = self.write(folder, not names <= BY_TIME, "recipe" in names or SURFACE in flags)
        result, table, rests = path.with_suffix(".fbx"), Path(folder, "map.csv"), False

        def attempt(flags: list[str]) -> TimeMap:
            arguments = [str(path), f"-o={result}", f"--time-map={table}", *flags]
            self.said.lines.clear()
            program.retime(self.said, self.context, arguments, folder)
            timing = TimeMap(table, self.first, self.last, self.rate, rests)
            self.file.read(result)
            for track in self.tracks():
                track.read(self.file, timing)
                if rests:
                    track.after = restframe.put_back(track.before, track.after, self.first)
            return timing

        timing = attempt(flags)
        if any(restframe.IGNORED in line for line in self.said.lines) and self.plays_once(timing):
            rests, flags = True, flags + restframe.flags(timing, self.first, self.rate)
            timing = attempt(flags)
            self.said.lines = [line for line in self.said.lines if restframe.IGNORED not in line]
        length = timing.end - timing.start
        if abs(length - round(length)) > 1e-3 and ("--loop=true" in flags or self.is_closed()):
            # Blender plays and exports whole frames, so a loop that ends between two would pop.
            flags = [flag for flag in flags if name_of(flag) not in LENGTHS]
            timing = attempt([*flags, f"--duration={max(1, round(length)) / self.rate!r}s"])
        return timing

    def plays_once(self, timing: TimeMap) -> bool:
        """Reports whether there are no holds, repeats or loops."""
        steps = [b - a for a, b in pairwise(timing.sources)]
        one_way = min(steps) >= 0 or max(steps) <= 0
        return one_way and not timing.has_holds and not self.is_closed()

    def tracks(self) -> list[Track]:
        return [track for layer in self.layers for track in layer.all_tracks()]

    def is_closed(self) -> bool:
        """Reports whether Taper made the ends of the curves meet, as a recipe too may ask."""
        tracks = self.tracks()
        return all(meets(t.after) for t in tracks) and not all(meets(t.before) for t in tracks)

    def apply(self, timing: TimeMap, change: Change) -> None:
        roots = Roots(self.file, self.joints, self.size, timing)
        posed = bool(self.joints) and (self.is_closed() or bool(roots.travellers()))
        cut = posed or not timing.is_forward
        even = (
            timing.is_even and not cut and all(t.is_stretched(timing.scale) for t in self.tracks())
        )
        self.check_strips(timing, cut)

        stretched: dict[Action, tuple[Action, float]] = {}
        moves: list[tuple[Use, Action, Place | None]] = []
        for layer in self.layers:
            if even and layer.stretches():
                if layer.action not in stretched:
                    origin = layer.own_range[0] if layer.place else self.first
                    stretched[layer.action] = change.copy(layer.action), origin
                    layer.stretch(*stretched[layer.action], timing.scale)
                copy, origin = stretched[layer.action]
                place = layer.stretched_place(origin, timing) if layer.place else None
            else:
                copy = change.copy(layer.action)
                place = layer.rekey(copy, timing, self.scene, (self.first, self.last), cut)
            moves += ((use, copy, place) for use in layer.uses)
        stashed = self.stashed()
        copies = {use.action: copy for use, copy, _ in reversed(moves)}
        moves += ((use, copies[use.action], None) for use in stashed)
        self.move(moves, change)
        if posed:
            self.key_roots(roots, moves[: len(moves) - len(stashed)], change)
        frames = range(math.floor(timing.start), math.ceil(timing.end) + 1)
        for note in change.notes.values():
            note["sources"] = [frames[0], *(round(timing.source(frame)) for frame in frames)]
        self.warn(timing, change)

    def check_strips(self, timing: TimeMap, cut: bool) -> None:
        if not timing.is_even and (fades := self.strips_of_kind("TRANSITION")):
            raise Failure(
                f'the transition "{fades[0]}" can only change its speed; '
                "bake the strips with Object > Animation > Bake Action"
            )
        for layer in self.layers if cut else []:
            spans = layer.range == (self.first, self.last)
            for use in layer.uses:
                alone = (
                    use.track and len(use.track.strips) == 1 and use.holder.extrapolation == "HOLD"
                )
                if use.strip and not spans and not alone:
                    raise Failure(
                        f'the strip "{use.label}" plays for only a part of the time, so it '
                        "cannot be reversed, cut or looped with the rest; bake the strips with "
                        "Object > Animation > Bake Action"
                    )

    def stashed(self) -> list[Use]:
        """Returns where the whole of an action that is retimed is kept without playing."""
        ranges = {layer.action: layer.own_range for layer in self.layers}

        def is_whole(use: Use) -> bool:
            if use.is_linked or not use.track or not use.strip:
                return not use.is_linked
            ends = use.strip.action_frame_start, use.strip.action_frame_end
            alone = len(use.track.strips) == 1 and not use.strip.use_animated_time
            return alone and math.dist(ends, ranges[use.action]) < 2

        return [
            use for use in self.uses if not use.plays and use.action in ranges and is_whole(use)
        ]

    def move(self, moves: list[tuple[Use, Action, Place | None]], change: Change) -> None:
        places = []
        for use, copy, place in moves:
            if use.strip:
                now = change.notes[copy]["places"][use.label] = strips.place_of(use.strip)
                whole = strips.spanning(now, now["frame_start"], *curves.frame_range(copy))
                places.append((use, place or whole))
        for use, copy, _ in moves:
            use.assign(copy)
        strips.put(places)
        for use, _ in places:
            change.notes[use.action]["laid"][use.label] = strips.outline(use.holder)

    def key_roots(
        self, roots: Roots, moves: list[tuple[Use, Action, Place | None]], change: Change
    ) -> None:
        owners = [use.owner for use, _, _ in moves]
        for use, copy, place in moves:
            if owners.count(use.owner) == 1:
                origin, scale = (
                    (place["action_frame_start"], 1 / place["scale"]) if place else (self.first, 1)
                )
                roots.key(use, origin, scale, change.notes[copy]["unkeyed"])
                copy.update_tag()
        roots.check(self.scene)

    def warn(self, timing: TimeMap, change: Change) -> None:
        end, owners = self.scene.frame_end, {use.owner for use in self.uses}
        below = [child for obj in self.objects for child in obj.children_recursive]
        for child in dict.fromkeys(below):
            if any(
                u.plays and u.owner not in owners
                for u in selection.uses(selection.animated([child]))
            ):
                change.warnings.append(
                    f'the child "{child.name}" is not selected, so it keeps its timing'
                )
        change.warnings += clocks.warnings([*self.objects, *self.context.selected_objects, *below])
        if any(layer.written_out for layer in self.layers):
            change.warnings.append(
                "modifiers that cannot follow this timing are now keys, "
                f"up to frame {max(end, timing.end):g}"
            )
        if self.last <= end < timing.end:
            change.warnings.append(
                f"the animation now ends at frame {timing.end:g}, and the scene at {end}; "
                "lengthen the scene to play or export it all"
            )
