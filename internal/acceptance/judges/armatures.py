"""Reports where Blender puts the bones of glTF and BVH files.

Run as: blender --background --python armatures.py -- JOBS.json ANSWERS.json
"""

import json
import math
import sys
from pathlib import Path
from typing import IO, Any, TypedDict

import bpy
import numpy
from io_anim_bvh import import_bvh

FPS = 30


class Job(TypedDict):
    path: str
    times: list[float]


class Answer(TypedDict):
    armatures: int
    skinnedMeshes: int
    heads: list[dict[str, list[float]]]


def mend_importers() -> None:
    """Lets the importers of Blender 3.4 run on a newer Python and NumPy."""

    def open_without_u(path: str, mode: str) -> IO[Any]:
        return open(path, mode.replace("U", ""), encoding="utf-8")

    vars(numpy).setdefault("bool", bool)
    import_bvh.open = open_without_u


def load(path: str) -> int:
    """Imports a file into an empty scene, and returns the frame of its time 0."""
    bpy.data.batch_remove([*bpy.data.objects, *bpy.data.actions])
    bpy.context.scene.render.fps = FPS
    if path.endswith(".bvh"):
        bpy.ops.import_anim.bvh(filepath=path, use_fps_scale=True, frame_start=1)
        return 1
    bpy.ops.import_scene.gltf(filepath=path)
    return 0


def heads_at(armatures: list[Any], frame: float) -> dict[str, list[float]]:
    """Returns the world position of each bone, with y up."""
    bpy.context.scene.frame_set(math.floor(frame), subframe=frame % 1)
    heads = {}
    for armature in armatures:
        for bone in armature.pose.bones:
            x, y, z = armature.matrix_world @ bone.head
            heads[bone.name] = [x, z, -y]
    return heads


def answer(job: Job) -> Answer:
    start = load(job["path"])
    objects = bpy.context.scene.objects
    armatures = [o for o in objects if o.type == "ARMATURE"]
    return {
        "armatures": len(armatures),
        "skinnedMeshes": sum(m.type == "ARMATURE" for o in objects for m in o.modifiers),
        "heads": [heads_at(armatures, start + time * FPS) for time in job["times"]],
    }


def main() -> None:
    jobs, answers = map(Path, sys.argv[-2:])
    mend_importers()
    answers.write_text(json.dumps([answer(job) for job in json.loads(jobs.read_text())]))


if __name__ == "__main__":
    main()
