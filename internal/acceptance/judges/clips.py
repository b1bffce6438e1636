"""Reports the clips that Blender lists for glTF files, and whether each moves anything.

Run as: blender --background --python clips.py -- PATHS.json ANSWERS.json
"""

import json
import sys
from pathlib import Path

import bpy
import numpy


def pose_at(frame: float) -> list[float]:
    """Returns the numbers of every object's and bone's transform."""
    scene = bpy.context.scene
    scene.frame_set(int(frame), subframe=frame % 1)
    matrices = [o.matrix_world for o in scene.objects]
    matrices += [bone.matrix for o in scene.objects if o.pose for bone in o.pose.bones]
    return [x for matrix in matrices for row in matrix for x in row]


def answer(path: str) -> dict[str, bool]:
    bpy.data.batch_remove([*bpy.data.objects, *bpy.data.actions])
    bpy.ops.import_scene.gltf(filepath=path)
    animated = [o.animation_data for o in bpy.context.scene.objects if o.animation_data]
    moves = {}
    for name in {track.name for data in animated for track in data.nla_tracks}:
        for data in animated:
            actions = (t.strips[0].action for t in data.nla_tracks if t.name == name)
            data.action = next(actions, None)
        end = max(data.action.frame_range[1] for data in animated if data.action)
        moves[name] = pose_at(0) != pose_at(0.4 * end)
    return moves


def main() -> None:
    paths, answers = map(Path, sys.argv[-2:])
    vars(numpy).setdefault("bool", bool)  # for Blender 3.4 on a newer NumPy
    answers.write_text(json.dumps([answer(path) for path in json.loads(paths.read_text())]))


if __name__ == "__main__":
    main()
