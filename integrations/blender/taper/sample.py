"""Samples objects and their bones as Blender plays them, for Taper to measure."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field

from bpy.types import Object, PoseBone, Scene
from mathutils import Euler, Matrix, Vector

from . import fbx, keys
from .keys import Key

# A short range is sampled between its frames too, up to this many times in all.
ENOUGH = 120


@dataclass(eq=False)
class Joint:
    """An object, a bone, or the tip of a last bone."""

    name: str
    obj: Object
    bone: PoseBone | None
    parent: "Joint | None"
    is_tip: bool = False
    # Its matrix in its parent on each sample, and on some of them that of its own properties.
    matrices: list[Matrix] = field(default_factory=list)
    bases: dict[int, Matrix] = field(default_factory=dict)
    # Its own angles on the first, with their whole turns.
    angles: list[float] = field(default_factory=list)
    # The length in the world of its parent's unit.
    unit: float = 1
    # As it is in the file.
    node: int = 0
    order: str = "XYZ"
    curves: list[list[Key]] = field(default_factory=list)

    @property
    def keyed(self) -> Object | PoseBone:
        return self.bone or self.obj

    def world(self) -> Matrix:
        return self.obj.matrix_world @ self.bone.matrix if self.bone else self.obj.matrix_world

    def local(self) -> Matrix:
        if self.bone and self.is_tip:
            return Matrix.Translation((0, self.bone.bone.length, 0))
        if self.bone:
            above = self.bone.parent
            return (
                above.matrix.inverted_safe() @ self.bone.matrix
                if above
                else self.bone.matrix.copy()
            )
        return (
            self.parent.world().inverted_safe() @ self.world()
            if self.parent
            else self.world().copy()
        )


def frame_rate(scene: Scene) -> float:
    return float(scene.render.fps / scene.render.fps_base)


def go_to(scene: Scene, frame: float) -> None:
    scene.frame_set(math.floor(frame), subframe=frame % 1)


def joints_of(objects: list[Object]) -> list[Joint]:
    """Returns the joints of some objects, each after its parent."""
    found: dict[tuple[Object, str | None], Joint] = {}

    def add(obj: Object, bone: PoseBone | None) -> Joint:
        key = obj, bone.name if bone else None
        if key not in found:
            parent = None
            if bone:
                parent = add(obj, bone.parent)
            elif obj.parent in objects:
                on_bone = obj.parent_type == "BONE" and obj.parent.pose
                parent = add(
                    obj.parent, obj.parent.pose.bones.get(obj.parent_bone) if on_bone else None
                )
            found[key] = Joint((bone or obj).name, obj, bone, parent)
        return found[key]

    for obj in objects:
        for bone in [None, *(obj.pose.bones if obj.pose else ())]:
            add(obj, bone)
    parents = {joint.parent for joint in found.values() if joint.bone}
    ends = [joint for joint in found.values() if joint.bone and joint not in parents]
    return [*found.values(), *(Joint(j.name + "_End", j.obj, j.bone, j, True) for j in ends)]


def rotation_path(keyed: Object | PoseBone) -> str:
    paths = {"QUATERNION": "rotation_quaternion", "AXIS_ANGLE": "rotation_axis_angle"}
    return paths.get(keyed.rotation_mode, "rotation_euler")


def add_joints(
    file: fbx.File,
    scene: Scene,
    joints: list[Joint],
    first: float,
    last: float,
    watchers: list[Callable[[float], None]],
) -> float:
    """Adds joints to a file, and returns the size of the figure. Watchers see each sample too."""
    parts = min(4, math.ceil(ENOUGH / (last - first)))
    steps = range(math.ceil(first * parts), math.ceil(last * parts))
    frames = keys.within((step / parts for step in steps), first, last)
    places = []
    for k, frame in enumerate(frames):
        go_to(scene, frame)
        for watch in watchers:
            watch(frame)
        for joint in joints:
            joint.matrices.append(joint.local())
            if k % (len(frames) // 8 + 1) == 0:
                joint.bases[k] = joint.keyed.matrix_basis.copy()
            if k == 0:
                joint.unit = (joint.parent.world().median_scale if joint.parent else 0) or 1
                joint.angles = list(getattr(joint.keyed, rotation_path(joint.keyed)))
                places.append(joint.world().translation.copy())
    size = extent(places) or extent([m.translation for m in joints[0].matrices]) / 4 or 1
    for joint in joints:
        joint.node = next(file.numbers)
    # Recipes count the nodes in this order, and a name means the first: bones, tips, object.
    objects = list(dict.fromkeys(joint.obj for joint in joints))
    for joint in sorted(joints, key=lambda j: (objects.index(j.obj), not j.bone, j.is_tip)):
        add_joint(file, joint, frames, size)
    return size


def extent(points: list[Vector]) -> float:
    return math.hypot(*(max(axis) - min(axis) for axis in zip(*points, strict=True)))


def add_joint(file: fbx.File, joint: Joint, frames: list[float], size: float) -> None:
    poses = [matrix.decompose() for matrix in joint.matrices]
    # Angles are joined by lines, which is true to the turn only away from gimbal lock.
    joint.order = min(
        ("XYZ", "XZY", "YXZ"),
        key=lambda order: float(
            max(abs(q.to_euler(order)["XYZ".index(order[1])]) for _, q, _ in poses[::3])
        ),
    )
    rows, angles = [], poses[0][1].to_euler(joint.order)
    for place, turn, scale in poses:
        angles = turn.to_euler(joint.order, angles)
        rows.append((*place, *map(math.degrees, angles), *scale))
    rest = [list(rows[0][at : at + 3]) for at in (0, 3, 6)]
    file.node(joint.node, joint.name, joint.parent.node if joint.parent else 0, joint.order, rest)
    columns = list(zip(*rows, strict=True))
    for part, noise in enumerate((1e-5 * size / joint.unit, 1e-3, 1e-5)):
        three = columns[3 * part : 3 * part + 3]
        moves = any(max(column) - min(column) > noise for column in three)
        curves = [list(map(Key, frames if moves else frames[:1], column)) for column in three]
        if moves:
            file.drive(joint.node, fbx.PARTS[part], dict(zip("XYZ", curves, strict=True)))
        joint.curves += curves


def matrix_at(curves: list[list[Key]], order: str, frame: float) -> Matrix:
    """Returns the matrix that a joint's nine curves give."""
    row = [keys.value_at(curve, frame) for curve in curves]
    return Matrix.LocRotScale(row[:3], Euler([math.radians(x) for x in row[3:6]], order), row[6:])
