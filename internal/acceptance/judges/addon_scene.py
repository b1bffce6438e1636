"""A scene whose timing is known by heart, for the judges of the add-on."""

import sys
from collections.abc import Callable
from pathlib import Path

import bpy
from bpy.types import Object

FOLDER = Path(sys.argv[-1])


def clear() -> None:
    data = bpy.data
    data.batch_remove([*data.objects, *data.actions, *data.meshes, *data.materials, *data.images])
    bpy.context.scene.render.fps, bpy.context.scene.render.fps_base = 24, 1


def riser(name: str, first: int) -> Object:
    """Adds a cube that rises evenly by 4 m in the two seconds from a frame, and selects it."""
    bpy.ops.mesh.primitive_cube_add()
    cube = bpy.context.active_object
    cube.name = name
    for frame, height in ((first, 0), (first + 48, 4)):
        cube.location.z = height
        cube.keyframe_insert("location", index=2, frame=frame)
    action = cube.animation_data.action
    layered = bpy.app.version >= (4, 4, 0)
    for curve in (action.layers[0].strips[0].channelbags[0] if layered else action).fcurves:
        for point in curve.keyframe_points:
            point.interpolation = "LINEAR"
    return cube


def export_plain(name: str) -> None:
    bpy.ops.export_scene.gltf(filepath=str(FOLDER / name))


def refusal(operator: Callable[[], object]) -> str:
    try:
        operator()
    except RuntimeError as error:
        return str(error)
    return ""
