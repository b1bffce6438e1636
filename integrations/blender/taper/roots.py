"""Keys the travel and the turn that Taper gave a figure's roots.

Taper closes and repeats each F-curve on its own, which is right for all but a joint
that travels or goes round. It knows those among the sampled joints, so where the
two results part, the joint's is keyed in place of the curves'.
"""

import math
from typing import Any

from bpy.types import Scene
from mathutils import Euler, Matrix, Quaternion, Vector

from . import curves, fbx, keys, sample
from .keys import Key
from .program import Failure
from .sample import Joint
from .selection import Use
from .timemap import TimeMap

# How far the two results may part: as a share of the figure's size, and in radians.
FAR, TURNED = 0.01, 0.02


class Roots:
    def __init__(self, file: fbx.File, joints: list[Joint], size: float, timing: TimeMap) -> None:
        self.file, self.size, self.timing = file, size, timing
        self.joints = [joint for joint in joints if not joint.is_tip]
        start, end = timing.start, timing.end
        self.frames = keys.within(range(math.ceil(start), math.ceil(end)), start, end)
        self.probes = self.frames[:: len(self.frames) // 16 + 1]
        self.results: dict[tuple[Joint, int], list[Key]] = {}

    def result(self, joint: Joint, frame: float, parts: int = 3) -> Matrix:
        """Returns a joint's matrix as Taper left it, or only its first parts."""
        for i in range(3 * parts):
            if (joint, i) not in self.results:
                found = self.file.keys((joint.node, fbx.PARTS[i // 3], "XYZ"[i % 3]))
                self.results[joint, i] = found or joint.curves[i][:1]
        nine = [self.results.get((joint, i), joint.curves[i]) for i in range(9)]
        return sample.matrix_at(nine, joint.order, frame)

    def shift(self, joint: Joint, frame: float) -> float:
        """Returns how far Taper moved a joint from where the map alone puts it, by the size."""
        mapped = sample.matrix_at(joint.curves, joint.order, self.timing.source(frame))
        return self.distance(joint, mapped.translation, self.result(joint, frame, 1).translation)

    def distance(self, joint: Joint, a: Vector, b: Vector) -> float:
        return float((a - b).length * joint.unit / self.size)

    def travellers(self) -> list[Joint]:
        """Returns the joints whose travel Taper changed."""
        moving = (joint for joint in self.joints if len(joint.curves[0]) > 1)
        return [j for j in moving if usual([self.shift(j, f) for f in self.probes]) > FAR]

    def key(self, use: Use, origin: float, scale: float, unkeyed: list[Any]) -> None:
        """Keys the joints of an action's owner, and notes the properties that had no curve.

        The action's frames are the scene's, stretched from the start to an origin."""
        join = "CONSTANT" if self.timing.is_stepped else "LINEAR"
        bag = dict(curves.bags(use.action)).get(use.slot)
        for joint in self.joints:
            if joint.obj != use.owner or bag is None or (back := self.undoer(joint)) is None:
                continue
            for name in ("location", sample.rotation_path(joint.keyed)):
                path, rest = joint.keyed.path_from_id(name), list(getattr(joint.keyed, name))
                own = [bag.fcurves.find(path, index=i) for i in range(len(rest))]
                if not any(own):
                    continue
                misses = []
                for frame in self.probes:
                    at = origin + scale * (frame - self.timing.start)
                    has = [c.evaluate(at) if c else x for c, x in zip(own, rest, strict=True)]
                    misses.append(self.miss(joint, name, has, back, frame))
                if usual(misses) <= 1:
                    continue
                rows = [joint.angles]
                for frame in self.frames:
                    rows.append(values(joint, name, back @ self.result(joint, frame), rows[-1]))
                for i, column in enumerate(zip(*rows[1:], strict=True)):
                    if not own[i] and max(abs(x - rest[i]) for x in column) > 1e-5:
                        own[i] = bag.fcurves.new(path, index=i)
                        if group := next((c.group for c in own if c and c.group), None):
                            own[i].group = group
                        unkeyed.append((use.slot, path, i, rest[i]))
                    if own[i]:
                        joined = [Key(f, x, join) for f, x in zip(self.frames, column, strict=True)]
                        keys.write(own[i], keys.moved(joined, self.timing.start, origin, scale))

    def undoer(self, joint: Joint) -> Matrix | None:
        """Returns what takes a joint's matrix to its own properties, if only those move it."""
        back = joint.bases[0] @ joint.matrices[0].inverted_safe()
        ahead = back.inverted_safe()
        for k, basis in joint.bases.items():
            own, played = ahead @ basis, joint.matrices[k]
            if self.distance(joint, own.translation, played.translation) > FAR / 10 or (
                angle(own.to_quaternion(), played.to_quaternion()) > TURNED / 4
            ):
                return None
        return back

    def miss(self, joint: Joint, name: str, has: list[float], back: Matrix, frame: float) -> float:
        """Returns how far a property is from Taper's result, as a share of what is allowed."""
        wanted = self.result(joint, frame)
        if name == "location":
            place = back.inverted_safe() @ (
                Vector(has) + getattr(joint.keyed, "delta_location", Vector())
            )
            return self.distance(joint, place, wanted.translation) / FAR
        near = values(joint, name, back @ wanted, has)
        return angle(turn_of(joint, has), turn_of(joint, near)) / TURNED

    def check(self, scene: Scene) -> None:
        """Refuses a result in which a joint does not travel as Taper has it."""
        for joint in self.travellers():
            frame = max(self.probes, key=lambda f: self.shift(joint, f))
            sample.go_to(scene, frame)
            off = self.distance(
                joint, joint.local().translation, self.result(joint, frame).translation
            )
            if off > max(self.shift(joint, frame) / 4, 10 * FAR):
                raise Failure(
                    f'"{joint.name}" travels by a constraint, a driver, a parent or blended '
                    "strips, so keys cannot change its course; "
                    "bake it with Object > Animation > Bake Action"
                )


def usual(misses: list[float]) -> float:
    """Returns the upper quartile: samples and curves also part for a moment, at a step."""
    return sorted(misses)[3 * len(misses) // 4]


def angle(a: Quaternion, b: Quaternion) -> float:
    return 2 * math.acos(min(1, abs(a.normalized().dot(b.normalized()))))


def turn_of(joint: Joint, numbers: list[float]) -> Quaternion:
    mode = joint.keyed.rotation_mode
    if mode == "AXIS_ANGLE":
        return Quaternion(numbers[1:], numbers[0])
    return Quaternion(numbers) if mode == "QUATERNION" else Euler(numbers, mode).to_quaternion()


def values(joint: Joint, name: str, basis: Matrix, near: list[float]) -> list[float]:
    """Returns the numbers of a property that give a matrix, and run on from some others."""
    keyed, (place, turn, _) = joint.keyed, basis.decompose()
    if name == "location":
        return list(place - getattr(keyed, "delta_location", Vector()))
    if joint.bone is None and keyed.rotation_mode != "AXIS_ANGLE":
        turn = turn_of(joint, list(getattr(keyed, "delta_" + name))).inverted() @ turn
    if name == "rotation_euler":
        return list(turn.to_euler(keyed.rotation_mode, Euler(near, keyed.rotation_mode)))
    if turn.dot(turn_of(joint, near)) < 0:
        turn.negate()
    if name == "rotation_quaternion":
        return list(turn)
    axis, turned = turn.to_axis_angle()
    return [turned, *axis]
