"""An action where it plays: its keys for Taper, and its retimed copy from Taper's keys."""

import math
from dataclasses import dataclass
from itertools import pairwise

from bpy.types import Action, FCurve, Scene

from . import curves, fbx, keys, strips
from .keys import Key
from .program import Failure
from .selection import Use
from .strips import Place
from .timemap import TimeMap


@dataclass
class Track:
    """The keys of a curve at the scene's frames, before and after."""

    address: fbx.Address
    before: list[Key]
    after: list[Key]

    def read(self, file: fbx.File, timing: TimeMap) -> None:
        self.after = file.keys(self.address)
        if not self.after:
            raise Failure(f"Taper's result has no curve for {self.address[1]}")
        if timing.is_forward or any(key.join != "CONSTANT" for key in self.before):
            return
        # Played backward, a step's own frame shows the value that it leaves, as other curves do.
        for k, (held, key) in enumerate(pairwise(list(self.after)), 1):
            shown = keys.value_at(self.before, timing.source(key.frame) + 1e-3)
            if key.frame < timing.end - 1e-3 and math.isclose(shown, held.value, rel_tol=1e-6):
                self.after[k] = key._replace(frame=key.frame + 2 * keys.instant(key.frame))

    def is_stretched(self, scale: float) -> bool:
        """Reports whether Taper did no more than move the keys."""
        return len(self.before) == len(self.after) and all(
            a.join == b.join
            and math.isclose(a.value, b.value, rel_tol=1e-6, abs_tol=1e-12)
            and math.isclose(a.leave, b.leave * scale, rel_tol=1e-4, abs_tol=1e-9)
            for a, b in zip(self.before, self.after, strict=True)
        )


def meets(curve: list[Key]) -> bool:
    return math.isclose(curve[0].value, curve[-1].value, rel_tol=1e-5, abs_tol=1e-5)


class Layer:
    """An action as the active one, or in strips that all lie alike."""

    def __init__(self, action: Action, place: Place | None) -> None:
        self.action, self.place = action, place
        self.uses: list[Use] = []
        self.tracks: dict[int, Track] = {}
        self.own_range = curves.frame_range(action)
        self.range = (place["frame_start"], place["frame_end"]) if place else self.own_range
        self.influence: Track | None = None
        # Whether a modifier was written out as keys, which stop.
        self.written_out = False

    def add_to(self, file: fbx.File, first: float, last: float) -> None:
        def track(name: str, before: list[Key]) -> Track:
            return Track(file.number(self.uses[0].label, name, before), before, [])

        for i, curve in enumerate(curves.of(self.action)):
            if curves.plays(curve):
                own = (
                    strips.played(self.place, curve)
                    if self.place
                    else curves.between(curve, first, last)
                )
                self.tracks[i] = track(f"{curve.data_path}[{curve.array_index}]", own)
        if self.place and (fading := strips.influence(self.place)):
            self.influence = track("influence", fading)

    def all_tracks(self) -> list[Track]:
        return [*self.tracks.values(), *filter(None, [self.influence])]

    def stretches(self) -> bool:
        return all(map(curves.stretches, curves.of(self.action)))

    def stretch(self, copy: Action, origin: float, scale: float) -> None:
        """Makes a copy play at another speed, with the keys that it has."""
        for curve in curves.of(copy):
            curves.stretch(curve, origin, scale)
        for marker in copy.pose_markers:
            marker.frame = round(origin + scale * (marker.frame - origin))
        close(copy, *(origin + scale * (end - origin) for end in self.own_range))

    def stretched_place(self, origin: float, timing: TimeMap) -> Place:
        """Returns where the strip lies that plays an action which was stretched about a frame."""
        place, scale = dict(self.place or {}), timing.scale
        for name in ("action_frame_start", "action_frame_end", "frame_start", "frame_end"):
            about = origin if name.startswith("action") else timing.start
            place[name] = about + scale * (place[name] - about)
        place["blend_in"], place["blend_out"] = (
            scale * place["blend_in"],
            scale * place["blend_out"],
        )
        return place | {"keys": keys.moved(place["keys"], timing.start, timing.start, scale)}

    def rekey(
        self, copy: Action, timing: TimeMap, scene: Scene, whole: tuple[float, float], cut: bool
    ) -> Place | None:
        """Gives a copy Taper's keys, and returns where a strip must lie to play it.

        The whole range was timed. Unless the result is cut from it, keys beyond it stay."""
        start, end = timing.start, timing.end
        if not cut:
            start = timing.landing(self.range[0]) or 0
            end = end if self.range[1] >= whole[1] else timing.landing(self.range[1]) or 0
        # A strip's action keeps its first frame and its scale.
        origin, scale, place = start, 1.0, self.place
        if place:
            origin, scale = place["action_frame_start"], 1 / place["scale"]
            whole = place["action_frame_start"], place["action_frame_end"]

        def own_frame(source: float) -> float | None:
            if place:
                gone = whole[1] - source if place["use_reverse"] else source - whole[0]
                source = place["frame_start"] + gone * place["scale"]
            landing = timing.landing(source)
            return None if landing is None else origin + scale * (landing - start)

        for i, (source, curve) in enumerate(
            zip(curves.of(self.action), curves.of(copy), strict=True)
        ):
            if i not in self.tracks:
                continue
            new = keys.moved(self.tracks[i].after, start, origin, scale)
            cycles = curves.cycles_with(source, *whole)
            if not place and not cut and not cycles:
                new = self.with_outskirts(source, new, whole, timing, scene)
            for modifier in [] if cycles else curves.timed(curve):
                curve.modifiers.remove(modifier)
            keys.write(curve, new)
            for point in source.keyframe_points:
                if point.type != "KEYFRAME" and (frame := own_frame(point.co.x)) is not None:
                    min(
                        curve.keyframe_points, key=lambda p: float(abs(p.co.x - frame))
                    ).type = point.type
        for marker in list(copy.pose_markers):
            if (frame := own_frame(marker.frame)) is None:
                copy.pose_markers.remove(marker)
            else:
                marker.frame = round(frame)
        last = origin + scale * (end - start)
        close(copy, origin, last)
        if not place:
            return None
        place = strips.spanning(place | {"repeat": 1, "use_reverse": False}, start, origin, last)
        if self.influence:
            fading = {"use_animated_influence": True, "blend_in": 0, "blend_out": 0}
            place |= fading | {"keys": self.influence.after}
        return place

    def with_outskirts(
        self,
        curve: FCurve,
        new: list[Key],
        whole: tuple[float, float],
        timing: TimeMap,
        scene: Scene,
    ) -> list[Key]:
        """Adds what a curve plays before and after the range that was timed, at the mean pace."""
        first, last = whole
        frames = keys.frames_of(curve)
        if curves.timed(curve):
            frames += timing.source(scene.frame_start), timing.source(scene.frame_end)
            self.written_out = True
        if min(frames) < first:
            new = (
                keys.moved(curves.between(curve, min(frames), first), first, first, timing.pace)
                + new
            )
        if max(frames) > last:
            new = new + keys.moved(
                curves.between(curve, last, max(frames)), last, timing.end, timing.pace
            )
        return new


def close(action: Action, first: float, last: float) -> None:
    """Sets where an action ends. Exporters stop at the whole frame before that, so one that
    does not cycle rests until the next, and its last pose is exported."""
    cycles = any(m.type == "CYCLES" for curve in curves.of(action) for m in curves.timed(curve))
    cycles |= action.use_frame_range and action.use_cyclic
    whole = last if cycles else math.ceil(last - 1e-3)
    if action.use_frame_range:
        action.frame_start, action.frame_end = first, whole
        action.frame_start = first
    elif whole > last + 1e-3:
        for _, bag in curves.bags(action):
            ending = [c for c in bag.fcurves if c.keyframe_points and c.extrapolation == "CONSTANT"]
            if (
                ending
                and (curve := max(ending, key=lambda c: float(c.range()[1]))).range()[1]
                > last - 1e-3
            ):
                rest_until(curve, whole)


def rest_until(curve: FCurve, frame: float) -> None:
    points = curve.keyframe_points
    points[-1].handle_left_type = points[-1].handle_right_type = "FREE"
    points[-1].interpolation, value = "CONSTANT", points[-1].co.y
    points.add(1)
    points[-1].co = points[-1].handle_left = points[-1].handle_right = frame, value
