"""Adds the selection's meshes to the file that is timed, for Taper to measure and draw.

Each hangs on a joint that is there already, so that the measure of the pose stays the same.
"""

from collections.abc import Iterator
from contextlib import contextmanager

import bpy
import numpy
from bpy.types import Mesh, Object, Scene, ShapeKey
from mathutils import Matrix

from . import fbx
from .keys import Key
from .sample import Joint

# The modifiers without which a part of a figure would be missing.
COPIERS = ("MIRROR", "ARRAY")


class Body:
    """An object with a surface, and how it was seen to move."""

    def __init__(self, obj: Object, host: Joint, bones: dict[str, Joint]) -> None:
        self.obj, self.host, self.bones = obj, host, bones
        shapes = obj.data.shape_keys if obj.type == "MESH" else None
        blocks = shapes.key_blocks[1:] if shapes and shapes.use_relative else []
        self.values: dict[ShapeKey, list[Key]] = {key: [] for key in blocks if not key.mute}
        # From the object to its host, which may start with no size.
        self.place = Matrix() if host.keyed == obj else None

    def look(self, frame: float) -> None:
        for key, values in self.values.items():
            values.append(Key(frame, key.value))
        if self.place is None and abs(self.host.world().determinant()) > 1e-18:
            self.place = self.host.world().inverted_safe() @ self.obj.matrix_world

    def add_to(self, file: fbx.File) -> None:
        shapes = {key: own for key, own in self.values.items() if any(k.value for k in own)}
        place = numpy.array(self.place or Matrix())
        with stand_in(self.obj) as (double, scene):

            def shaped(key: ShapeKey | None) -> tuple[Mesh, fbx.Numbers]:
                if key:
                    double.active_shape_key_index = key.id_data.key_blocks.find(key.name)
                scene.view_layers[0].update()
                mesh = double.evaluated_get(scene.view_layers[0].depsgraph).data
                points = numpy.empty((len(mesh.vertices), 3), numpy.float32)
                mesh.vertices.foreach_get("co", points.ravel())
                return mesh, points @ place[:3, :3].T + place[:3, 3]

            mesh, rest = shaped(None)
            if not mesh.polygons:
                return
            body = fbx.numbers("Vertices", rest) + fbx.array("PolygonVertexIndex", corners(mesh))
            geometry = file.part(self.host.node, "Geometry", self.obj.name, "Mesh", body)
            self.add_skin(file, geometry, mesh)
            blend = file.part(geometry, "Deformer", "", "BlendShape") if shapes else 0
            for key, values in shapes.items():
                points = shaped(key)[1]
                if points.shape == rest.shape:  # a mirror that bisects may cut it elsewhere
                    base = key.relative_key
                    below = rest if base == key.id_data.reference_key else shaped(base)[1]
                    add_shape(file, blend, key.name, points - below, values)

    def add_skin(self, file: fbx.File, geometry: int, mesh: Mesh) -> None:
        groups = [group for group in self.obj.vertex_groups if group.name in self.bones]
        pulls: dict[int, dict[int, float]] = {group.index: {} for group in groups}
        for vertex in mesh.vertices if groups else ():
            for share in vertex.groups:
                if share.group in pulls:
                    pulls[share.group][vertex.index] = share.weight
        skin = file.part(geometry, "Deformer", "", "Skin") if groups else 0
        for group in groups:
            joint, weights = self.bones[group.name], pulls[group.index]
            bind = joint.keyed.bone.matrix_local.inverted_safe().transposed()
            body = fbx.array("Indexes", list(weights))
            body += fbx.numbers("Weights", numpy.array(list(weights.values())))
            body += fbx.numbers("Transform", numpy.array(bind))
            file.link(joint.node, file.part(skin, "Deformer", "", "Cluster", body))


def corners(mesh: Mesh) -> list[int]:
    """Returns each polygon's vertices, the last inverted."""
    found = numpy.empty(len(mesh.loops), numpy.int32)
    sizes = numpy.empty(len(mesh.polygons), numpy.int32)
    mesh.loops.foreach_get("vertex_index", found)
    mesh.polygons.foreach_get("loop_total", sizes)
    found[sizes.cumsum() - 1] ^= -1
    return list(found.tolist())


def add_shape(
    file: fbx.File, blend: int, name: str, offsets: fbx.Numbers, values: list[Key]
) -> None:
    percents = [key._replace(value=100 * key.value) for key in values]
    rest = fbx.properties({"DeformPercent": [percents[0].value]})
    channel = file.part(blend, "Deformer", name, "BlendShapeChannel", rest)
    moved = offsets.any(axis=1).nonzero()[0]
    body = fbx.array("Indexes", moved.tolist()) + fbx.numbers("Vertices", offsets[moved])
    file.part(channel, "Geometry", name, "Shape", body)
    if len({key.value for key in values}) > 1:
        file.drive(channel, "DeformPercent", {"DeformPercent": percents})


@contextmanager
def stand_in(obj: Object) -> Iterator[tuple[Object, Scene]]:
    """Lends a copy of an object that shows one shape key and no pose, in a scene of its own."""
    data = bpy.data
    mesh = obj.data.copy() if obj.type == "MESH" else data.meshes.new_from_object(obj)
    double, scene = data.objects.new("Taper", mesh), data.scenes.new("Taper")
    try:
        double.matrix_world, double.show_only_shape_key = obj.matrix_world, True
        for own in obj.modifiers if obj.type == "MESH" else ():
            if own.type in COPIERS and own.show_viewport:
                copy = double.modifiers.new(own.name, own.type)
                for setting in own.bl_rna.properties:
                    if not setting.is_readonly:
                        name = setting.identifier
                        # Merging would give the shapes different vertices.
                        setattr(copy, name, getattr(own, name) if not is_merge(name) else False)
        scene.collection.objects.link(double)
        yield double, scene
    finally:
        data.scenes.remove(scene)
        data.objects.remove(double)
        data.meshes.remove(mesh)


def is_merge(setting: str) -> bool:
    return setting in ("use_mirror_merge", "use_merge_vertices")


def bodies(scene: Scene, joints: list[Joint]) -> list[Body]:
    """Returns the objects of some joints, and the visible ones that they carry or deform."""
    own = {joint.obj: joint for joint in joints if not joint.bone}
    bones: dict[Object, dict[str, Joint]] = {obj: {} for obj in own}
    for joint in joints:
        if joint.bone and not joint.is_tip:
            bones[joint.obj][joint.name] = joint

    def carrier(obj: Object) -> Joint | None:
        if obj in own or obj.parent is None:
            return own.get(obj)
        on_bone = obj.parent_type == "BONE" and bones.get(obj.parent, {}).get(obj.parent_bone)
        return on_bone or carrier(obj.parent)

    found = []
    for obj in scene.objects:
        if obj.type not in ("MESH", "CURVE", "SURFACE", "FONT"):
            continue
        if obj not in own and not obj.visible_get():
            continue
        rigs = [m.object for m in obj.modifiers if m.type == "ARMATURE" and m.show_viewport]
        rig = next((rig for rig in rigs if rig in own), None)
        if rig and obj.type == "MESH":
            pulling = {name: j for name, j in bones[rig].items() if j.keyed.bone.use_deform}
            found.append(Body(obj, own[rig], pulling))
        elif host := carrier(obj):
            found.append(Body(obj, host, {}))
    return found
