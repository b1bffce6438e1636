"""Reports how Blender plays the takes of FBX files.

Run as: blender --background --python takes.py -- JOBS.json ANSWERS.json
"""

import json
import math
import sys
from pathlib import Path
from typing import TypedDict

import bpy
import numpy
from mathutils import Matrix


class Job(TypedDict):
    path: str
    take: str
    times: list[float]


class Answer(TypedDict):
    rate: float
    bones: int
    skinnedMeshes: int
    worlds: list[dict[str, list[list[float]]]]


def upright(matrix: Matrix) -> list[list[float]]:
    """Returns three rows of a world transform, with y up."""
    return [list(matrix[0]), list(matrix[2]), list(-matrix[1])]


def worlds_at(frame: float) -> dict[str, list[list[float]]]:
    """Returns the world transform of each object and bone, in metres."""
    bpy.context.scene.frame_set(math.floor(frame), subframe=frame % 1)
    objects = bpy.context.scene.objects
    worlds = {o.name: upright(o.matrix_world) for o in objects}
    for o in objects:
        for bone in o.pose.bones if o.pose else []:
            worlds[bone.name] = upright(o.matrix_world @ bone.matrix)
    return worlds


def answer(job: Job) -> Answer:
    scene = bpy.context.scene
    for o in scene.objects:
        if o.animation_data:
            name = f"{o.name}|{job['take']}"
            names = (name[:63], f"{name}|Base", f"{name}|BaseLayer")
            o.animation_data.action = next((a for a in bpy.data.actions if a.name in names), None)
    rate = scene.render.fps / scene.render.fps_base
    return {
        "rate": rate,
        "bones": sum(len(o.pose.bones) for o in scene.objects if o.pose),
        "skinnedMeshes": sum(m.type == "ARMATURE" for o in scene.objects for m in o.modifiers),
        "worlds": [worlds_at(time * rate) for time in job["times"]],
    }


def main() -> None:
    jobs, output = map(Path, sys.argv[-2:])
    vars(numpy).setdefault("bool", bool)  # for Blender 3.4 on a newer NumPy
    answers, loaded = [], ""
    for job in json.loads(jobs.read_text()):
        if job["path"] != loaded:
            loaded = job["path"]
            bpy.data.batch_remove([*bpy.data.objects, *bpy.data.actions])
            bpy.ops.import_scene.fbx(filepath=loaded, anim_offset=0)
        answers.append(answer(job))
    output.write_text(json.dumps(answers))


if __name__ == "__main__":
    main()
