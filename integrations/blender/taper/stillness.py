"""Keeps an exporter that bakes the scene's frame range from baking the still frames at its ends."""

import contextlib
import math
from collections.abc import Iterator
from typing import Any

import bpy
import numpy
from bpy.types import Context, Object, Scene

from . import curves, selection
from .fbx import Numbers


def bakes_scene(exporter: str, settings: dict[str, Any]) -> bool:
    """Tells from the settings that are not defaults."""
    if exporter == "export_scene.fbx":
        return not any(settings.get(f"bake_anim_use_{k}", 1) for k in ("nla_strips", "all_actions"))
    return settings.get("export_animation_mode") == "SCENE" or "export_bake_animation" in settings


def exported(context: Context, settings: dict[str, Any]) -> list[Object]:
    objects = context.selected_objects if settings["use_selection"] else context.scene.objects
    if settings.get("use_active_collection"):
        objects = set(objects) & set(context.collection.all_objects)
    return [obj for obj in objects if obj.visible_get() or not settings.get("use_visible")]


def keyed_frames(objects: list[Object]) -> Iterator[float]:
    for use in selection.uses(selection.animated(objects)):
        if use.plays and use.strip:
            yield from (use.strip.frame_start, use.strip.frame_end)
        elif use.plays and (ends := curves.frame_range(use.action))[0] < ends[1]:
            yield from ends


def moving_range(scene: Scene, objects: list[Object], keyed: list[float]) -> tuple[int, int]:
    """Returns the part of the scene's range that has keys, or motion from any other cause."""
    watched = [
        (owner, curve.data_path)
        for owner in selection.animated(objects)
        for curve in owner.animation_data.drivers
    ]
    for use in selection.uses(selection.animated(objects)):
        endless = [c for c in curves.of(use.action) if c.modifiers or c.extrapolation != "CONSTANT"]
        watched += ((use.owner, curve.data_path) for curve in endless if use.plays)

    def look(frame: int) -> Numbers:
        scene.frame_set(frame)
        values = [obj.matrix_world for obj in objects]
        values += (bone.matrix for obj in objects if obj.pose for bone in obj.pose.bones)
        for owner, path in watched:
            with contextlib.suppress(ValueError):  # a curve of another slot, or of nothing
                values.append(numpy.array(owner.path_resolve(path), float))
        return numpy.concatenate([numpy.ravel(value) for value in values])

    def last_still(start: int, stop: int) -> int:
        step, still = 1 if start < stop else -1, look(start)
        for frame in range(start, stop, step):
            if not numpy.allclose(look(frame + step), still, rtol=1e-6, atol=1e-6):
                return frame
        return stop

    start, end = scene.frame_start, scene.frame_end
    first = last_still(start, min(max(math.floor(min(keyed, default=end)), start), end))
    last = last_still(end, min(max(math.ceil(max(keyed, default=start)), first), end))
    return (first, last) if first < last else (start, end)


@contextlib.contextmanager
def cut(context: Context, exporter: str, settings: dict[str, Any]) -> Iterator[None]:
    """Narrows the scene's range to the motion for a while, if the exporter would bake it."""
    scene, objects = context.scene, exported(context, settings)
    # A simulation cannot be looked at out of order, and depends on where it starts.
    simulated = scene.rigidbody_world and any(obj.rigid_body for obj in scene.objects)
    if not bakes_scene(exporter, settings) or simulated or not objects:
        yield
        return
    keyed = list(keyed_frames(objects))
    if settings.get("export_frame_range") and settings.get("export_animation_mode") != "SCENE":
        # The range also limits the actions that are exported without playing.
        keyed += (end for action in bpy.data.actions for end in curves.frame_range(action))
    whole, now = (scene.frame_start, scene.frame_end), (scene.frame_current, scene.frame_subframe)
    try:
        scene.frame_start, scene.frame_end = moving_range(scene, objects, keyed)
        scene.frame_set(now[0], subframe=now[1])
        yield
    finally:
        scene.frame_start, scene.frame_end = whole
        scene.frame_set(now[0], subframe=now[1])
