"""Writes an object's motion as a BVH, for Taper to measure.

Blender's exporters differ between versions in which actions they take and where
they start them. This file has just the frames asked for, as Blender plays them.
"""

import math
from pathlib import Path

from bpy.types import Object, Scene

HEAD = "ROOT {name}\n{{\nOFFSET 0 0 0\nCHANNELS {count} {channels}\n}}\n"
POSITION = "Xposition Yposition Zposition"


def frame_rate(scene: Scene) -> float:
    return float(scene.render.fps / scene.render.fps_base)


def write_motion(path: Path, scene: Scene, obj: Object, first: int, last: int) -> None:
    """Gives the object, each bone and the tip of each last bone a root of its own."""
    bones = list(obj.pose.bones) if obj.pose else []
    tips = [bone for bone in bones if not bone.children]
    names = [bone.name for bone in bones] + [bone.name + "_End" for bone in tips]
    own = f"{POSITION} Zrotation Yrotation Xrotation"
    lines = ["HIERARCHY\n"]
    lines += [HEAD.format(name=plain(name), count=3, channels=POSITION) for name in names]
    lines.append(HEAD.format(name=plain(obj.name), count=6, channels=own))
    lines.append(f"MOTION\nFrames: {last - first + 1}\nFrame Time: {1 / frame_rate(scene)}\n")
    frame, subframe = scene.frame_current, scene.frame_subframe
    try:
        for at in range(first, last + 1):
            scene.frame_set(at)
            world = obj.matrix_world
            points = [bone.head for bone in bones] + [bone.tail for bone in tips]
            row = [x for point in points for x in world @ point]
            row += [*world.translation, *map(math.degrees, reversed(world.to_euler("XYZ")))]
            lines.append(" ".join(f"{x:.9g}" for x in row) + "\n")
    finally:
        scene.frame_set(frame, subframe=subframe)
    path.write_text("".join(lines), encoding="utf-8")


def plain(name: str) -> str:
    """Returns a name that cannot break a line of BVH."""
    return "".join("_" if c < " " or c == "{" else c for c in name)
