"""Turns F-curves into plain keys that Taper can read, and plain keys into F-curves.

A constant, linear or Bézier segment goes as it is. Whatever else Blender plays,
such as an easing or a modifier, is traced from the values that Blender gives.
"""

import math
from bisect import bisect_right
from collections.abc import Callable, Iterable
from itertools import pairwise
from typing import NamedTuple

from bpy.types import FCurve

THIRD = 1 / 3
# The share of a curve's range, up to 1, by which a traced curve may stray.
STRAY = 2e-4
JOINS = ("CONSTANT", "LINEAR", "BEZIER")

Play = Callable[[float], float]


class Key(NamedTuple):
    """A key and the segment after it. Slopes are per frame, and weights are shares of it."""

    frame: float
    value: float
    join: str = "LINEAR"
    leave: float = 0
    arrive: float = 0
    leave_weight: float = THIRD
    arrive_weight: float = THIRD


def instant(frame: float) -> float:
    """Returns how long a jump takes: Blender must tell its two keys apart in float32."""
    return max(0.001, 5e-7 * abs(frame))


def moved(keys: Iterable[Key], origin: float, to: float, scale: float = 1) -> list[Key]:
    """Returns keys that are stretched about one frame, which then goes to another."""
    return [
        Key(to + scale * (frame - origin), value, join, leave / scale, arrive / scale, *weights)
        for frame, value, join, leave, arrive, *weights in keys
    ]


def value_at(curve: list[Key], frame: float) -> float:
    """Returns the value of a curve of constant and linear keys."""
    k = bisect_right(curve, (frame + 1e-6,))
    a, b = curve[max(k - 1, 0)], curve[min(k, len(curve) - 1)]
    if a is b or a.join == "CONSTANT":
        return a.value
    return a.value + (b.value - a.value) * (frame - a.frame) / (b.frame - a.frame)


def numbers(curve: FCurve, name: str) -> list[float]:
    found = [0.0] * (2 * len(curve.keyframe_points))
    curve.keyframe_points.foreach_get(name, found)
    return found


def frames_of(curve: FCurve) -> list[float]:
    return numbers(curve, "co")[::2] or [point.co.x for point in curve.sampled_points]


def own_segments(curve: FCurve) -> dict[tuple[float, float], Key]:
    """Returns, by their ends, the segments that play as a plain key says."""
    co, left, right = (numbers(curve, name) for name in ("co", "handle_left", "handle_right"))
    found = {}
    for k, point in enumerate(curve.keyframe_points[:-1]):
        x0, y0, x3, y3 = co[2 * k : 2 * k + 4]
        key, width = Key(x0, y0, point.interpolation), x3 - x0
        if key.join not in JOINS or width <= 0:
            continue
        x, y = x0 + 0.75 * width, y0 + 0.75 * (y3 - y0)
        if key.join == "BEZIER":
            (x1, y1), (x2, y2) = right[2 * k : 2 * k + 2], left[2 * k + 2 : 2 * k + 4]
            weights = [(x1 - x0) / width, (x3 - x2) / width]
            if not all(0.01 < weight < 0.99 for weight in weights):
                continue
            weights = [THIRD if abs(w - THIRD) < 1e-4 else w for w in weights]
            key = Key(x0, y0, key.join, (y1 - y0) / (x1 - x0), (y3 - y2) / (x3 - x2), *weights)
            x, y = (x0 + 9 * x1 + 27 * (x2 + x3)) / 64, (y0 + 9 * y1 + 27 * (y2 + y3)) / 64
        # Blender rounds a whole number, as it will again, but holds a switch or a choice.
        played = curve.evaluate(x)
        near = abs(played - y) <= 0.01 * abs(y3 - y0) + 1e-5 * abs(y) + 1e-9
        if key.join == "CONSTANT" or near or played == math.floor(y + 0.5):
            found[x0, x3] = key
    return found


def follow(
    play: Play, breaks: list[float], known: dict[tuple[float, float], Key] | None = None
) -> list[Key]:
    """Returns keys on some frames, and between them where what plays needs more."""
    keys: list[Key] = []
    allowed = 0.0
    for a, b in pairwise(breaks):
        if known and (a, b) in known:
            keys.append(known[a, b])
            continue
        if not allowed:
            values = [play(x + u * (y - x)) for x, y in pairwise(breaks) for u in (0, 0.41, 1)]
            low, high = min(values), max(values)
            allowed = max(STRAY * min(1, high - low), 2e-6 * max(high, -low), 1e-12)
        traced = trace(play, a, b, allowed)
        keys += traced[:1]
        keys += [k for j, k in pairwise(traced) if not (j.join == "CONSTANT" and j[1:] == k[1:])]
    return [*keys, Key(breaks[-1], play(breaks[-1]), keys[-1].join if keys else "CONSTANT")]


def trace(play: Play, a: float, b: float, allowed: float) -> list[Key]:
    """Returns the keys from one frame up to another, halving the way until a cubic fits."""
    width, gap = b - a, instant(b)
    v0, v1, v2, v3 = (play(a + width * u) for u in (0, THIRD, 2 * THIRD, 1))
    if width <= 4 * gap:
        return [Key(a, v0, "CONSTANT" if v0 == v1 or v2 == v3 else "LINEAR")]

    def jumps(end: float, inward: float) -> bool:
        near = play(end + inward)
        return abs(play(end) - near) > 4 * abs(near - play(end + 2 * inward)) + allowed

    if jumps(a, gap):
        return [Key(a, v0, "CONSTANT"), *trace(play, a + gap, b, allowed)]
    if jumps(b, -gap):
        return [*trace(play, a, b - gap, allowed), Key(b - gap, play(b - gap), "CONSTANT")]
    probes = [(u, play(a + width * u)) for u in (0.03, 0.11, 0.21, 0.45, 0.55, 0.79, 0.89, 0.97)]
    if all(v == v0 for _, v in probes) and v0 == v1 == v2 == v3:
        return [Key(a, v0, "CONSTANT")]
    c1, c2 = (18 * v1 - 5 * v0 - 9 * v2 + 2 * v3) / 6, (18 * v2 - 5 * v3 - 9 * v1 + 2 * v0) / 6
    near = allowed + abs(v3 - v0) / width * 3e-7 * abs(b)  # frames are float32
    if all(abs(v0 + u * (v3 - v0) - v) <= near / 4 for u, v in probes):
        return [Key(a, v0)]
    if all(
        abs((1 - u) ** 3 * v0 + 3 * u * (1 - u) * ((1 - u) * c1 + u * c2) + u**3 * v3 - v) <= near
        for u, v in probes
    ):
        return [Key(a, v0, "BEZIER", 3 * (c1 - v0) / width, 3 * (v3 - c2) / width)]
    return trace(play, a, a + width / 2, allowed) + trace(play, a + width / 2, b, allowed)


def within(frames: Iterable[float], first: float, last: float) -> list[float]:
    """Returns two ends, and the frames between them in order."""
    found = [first]
    for frame in sorted(frames):
        if found[-1] + 1e-4 < frame < last - 1e-4:
            found.append(frame)
    return [*found, last] if last > first else found


def write(curve: FCurve, keys: list[Key]) -> None:
    """Gives a curve these keys in place of its own."""
    keys, points = apart(keys), curve.keyframe_points
    if curve.sampled_points:
        curve.convert_to_keyframes(0, 1)
    if hasattr(points, "clear"):
        points.clear()
    while points:
        points.remove(points[-1], fast=True)
    # The last key's join and the outer handles say how the curve is extrapolated.
    keys[-1] = keys[-1]._replace(join=keys[-2].join if len(keys) > 1 else "BEZIER")
    co: list[float] = []
    left: list[float] = []
    right: list[float] = []
    kinds = []
    for k, key in enumerate(keys):
        before, after = keys[max(k - 1, 0)], keys[min(k + 1, len(keys) - 1)]
        arriving = [before.arrive] if before is not key and before.join == "BEZIER" else []
        leaving = [key.leave] if after is not key and key.join == "BEZIER" else []
        slopes = arriving + leaving or [0]
        back = (key.frame - before.frame) * before.arrive_weight
        on = (after.frame - key.frame) * key.leave_weight
        back, on = back or on or 1, on or back or 1
        co += key.frame, key.value
        left += key.frame - back, key.value - back * slopes[0]
        right += key.frame + on, key.value + on * slopes[-1]
        smooth = math.isclose(slopes[0], slopes[-1], rel_tol=1e-5) and min(back, on) > 0.05
        kinds.append(None if not arriving + leaving else "ALIGNED" if smooth else "FREE")
    points.add(len(keys))
    for point, key, kind in zip(points, keys, kinds, strict=True):
        point.interpolation = key.join  # foreach_set passes over these in Blender 3.4
        if kind:
            point.handle_left_type = point.handle_right_type = kind
    for name, values in (("co", co), ("handle_left", left), ("handle_right", right)):
        points.foreach_set(name, values)


def apart(keys: list[Key]) -> list[Key]:
    """Returns keys that Blender can tell apart, on whole frames where rounding left those."""
    found: list[Key] = []
    for key in reversed(keys):
        if key.frame != (whole := round(key.frame)) and abs(key.frame - whole) < 2e-4:
            key = key._replace(frame=whole)
        if found and key.frame > (latest := found[-1].frame - instant(key.frame)):
            if math.isclose(key.value, found[-1].value, rel_tol=1e-6, abs_tol=1e-9):
                continue
            key = Key(latest, key.value, "CONSTANT")
        found.append(key)
    return found[::-1]
