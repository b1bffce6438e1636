"""Finds what plays by the clock rather than by keys, which no retime moves."""

from collections.abc import Iterator
from typing import Any

import bpy
from bpy.types import Object

from . import selection

SIMULATIONS = {"CLOTH", "SOFT_BODY", "FLUID", "DYNAMIC_PAINT"}
MODIFIERS = {"BUILD", "MESH_SEQUENCE_CACHE"} | {
    prefix + kind for prefix in ("GP_", "GREASE_PENCIL_") for kind in ("BUILD", "NOISE", "TIME")
}
CONSTRAINTS = {"TRANSFORM_CACHE", "FOLLOW_TRACK", "CAMERA_SOLVER", "OBJECT_SOLVER"}
NODES = {"GeometryNodeInputSceneTime", "GeometryNodeSimulationOutput"}


def warnings(objects: list[Object]) -> Iterator[str]:
    for obj in dict.fromkeys(objects):
        if found := list(dict.fromkeys(of(obj))):
            yield f'in "{obj.name}", what has no keys keeps its timing: {", ".join(found)}'


def of(obj: Object) -> Iterator[str]:
    for m in [*obj.modifiers, *getattr(obj, "grease_pencil_modifiers", ())]:
        if (m.show_viewport or m.show_render) and reads_clock(m):
            yield f'the modifier "{m.name}"'
    if obj.rigid_body and obj.rigid_body.type == "ACTIVE":
        yield "the rigid body"
    for holder in [obj, *(obj.pose.bones if obj.pose else ())]:
        for c in holder.constraints:
            if c.type in CONSTRAINTS and not c.mute:
                yield f'the constraint "{c.name}"'
    if obj.type in ("GPENCIL", "GREASEPENCIL"):
        if any(len(layer.frames) > 1 for layer in obj.data.layers):
            yield "the drawings"
    elif obj.type == "VOLUME" and obj.data.is_sequence:
        yield "the volume sequence"
    elif obj.type == "SPEAKER" and obj.data.sound:
        yield "the sound"
    for tree in selection.parts(obj):
        for node in tree.nodes if isinstance(tree, bpy.types.NodeTree) else ():
            if node.mute or not any(socket.is_linked for socket in node.outputs):
                continue
            image = getattr(node, "image", None)
            if node.bl_idname in NODES:
                yield f'the node "{node.name}" of "{tree.name}"'
            elif image and image.source in ("MOVIE", "SEQUENCE"):
                yield f'the frames of "{image.name}"'


def reads_clock(modifier: Any) -> bool:  # noqa: ANN401
    if modifier.type == "PARTICLE_SYSTEM":
        system = modifier.particle_system
        return bool(system.settings.type == "EMITTER" or system.use_hair_dynamics)
    if modifier.type == "WAVE":
        return bool(modifier.speed)
    if modifier.type == "OCEAN":
        return bool(modifier.is_cached)
    if modifier.type == "MESH_CACHE":
        return bool(modifier.play_mode == "SCENE")
    return modifier.type in SIMULATIONS | MODIFIERS
