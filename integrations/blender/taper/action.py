"""Retimes an object's action without changing it, by the time of an NLA strip."""

import csv
import math
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import ClassVar

import bpy
from bpy.types import AnimData, Context, NlaStrip, NlaTrack, Object, Operator

from . import options, program, sample

TRACK = "Taper"


def own_track(obj: Object | None) -> NlaTrack | None:
    """Returns the track of an earlier retime, unless another action has been made active."""
    data = obj and obj.animation_data
    if not data or data.action:
        return None
    tracks = [t for t in data.nla_tracks if t.name.startswith(TRACK) and len(t.strips) == 1]
    return tracks[-1] if tracks else None


def is_editable(obj: Object | None) -> bool:
    return bool(obj and obj.animation_data and not obj.animation_data.use_tweak_mode)


def activate(data: AnimData, strip: NlaStrip) -> None:
    data.action = strip.action
    if getattr(strip, "action_slot", None):  # since Blender 4.4
        data.action_slot = strip.action_slot


def lay_strip(data: AnimData, start: int, keys: list[tuple[float, float]]) -> None:
    """Moves the active action to a strip that shows its frames at the given scene frames."""
    action, slot = data.action, getattr(data, "action_slot", None)
    track = data.nla_tracks.new()
    track.name = TRACK
    strip = track.strips.new(action.name, start, action)
    if slot:
        strip.action_slot = slot
    strip.blend_type, strip.extrapolation = data.action_blend_type, data.action_extrapolation
    data.action = None
    strip.frame_end = max(keys[-1][0], start + 0.1)  # Blender has no shorter strips
    strip.use_animated_time = True
    curve = strip.fcurves.find("strip_time")
    points = curve.keyframe_points
    points.add(max(len(keys) - len(points), 0))
    for point, key in zip(points, keys, strict=False):
        point.co, point.interpolation = key, "LINEAR"
    curve.update()


class Retime(Operator):
    """Play the active action through Taper's time map. The action stays as it is"""

    bl_idname = "anim.taper_retime"
    bl_label = "Retime Action"
    bl_options: ClassVar = {"REGISTER", "UNDO"}

    @classmethod
    def poll(cls, context: Context) -> bool:
        obj = context.active_object
        return is_editable(obj) and bool(obj.animation_data.action or own_track(obj))

    def execute(self, context: Context) -> set[str]:
        return program.attempt(self, lambda: self.retime(context, context.active_object))

    def retime(self, context: Context, obj: Object) -> None:
        data, earlier = obj.animation_data, own_track(obj)
        if earlier:
            activate(data, earlier.strips[0])
            earlier.mute = True
        try:
            first, last = data.action.frame_range
            start = math.floor(first)
            keys = self.time_map(context, obj, start, math.ceil(last))
        except program.Failure:
            if earlier:
                data.action, earlier.mute = None, False
            raise
        if earlier:
            data.nla_tracks.remove(earlier)
        lay_strip(data, start, keys)

    def time_map(
        self, context: Context, obj: Object, first: int, last: int
    ) -> list[tuple[float, float]]:
        """Returns pairs of a scene frame and the action's frame that it shows."""
        scene = context.scene
        with TemporaryDirectory() as folder:
            # The file's name is the clip's, for the rules of a recipe.
            motion = Path(folder, bpy.path.clean_name(obj.animation_data.action.name) + ".bvh")
            table = Path(folder, "map.csv")
            sample.write_motion(motion, scene, obj, first, last)
            arguments = [str(motion), "--in-place", f"--time-map={table}"]
            program.retime(self, context, arguments + options.flags(scene.taper), folder)
            rows = csv.DictReader(table.read_text(encoding="utf-8").splitlines())
        rate = sample.frame_rate(scene)
        return [
            (first + rate * float(row["output_time"]), first + rate * float(row["source_time"]))
            for row in rows
        ]


class Restore(Operator):
    """Remove the retimed strip, and make its action the active one again"""

    bl_idname = "anim.taper_restore"
    bl_label = "Restore Timing"
    bl_options: ClassVar = {"REGISTER", "UNDO"}

    @classmethod
    def poll(cls, context: Context) -> bool:
        return is_editable(context.active_object) and own_track(context.active_object) is not None

    def execute(self, context: Context) -> set[str]:
        data = context.active_object.animation_data
        if track := own_track(context.active_object):
            activate(data, track.strips[0])
            data.nla_tracks.remove(track)
        return {"FINISHED"}
