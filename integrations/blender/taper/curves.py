"""What an action's F-curves play, with their modifiers and extrapolation."""

import math
from collections.abc import Iterator
from typing import Any

from bpy.types import Action, FCurve, FModifier

from . import keys
from .keys import Key


def bags(action: Action) -> Iterator[tuple[int, Any]]:
    """Yields each slot's handle with the holder of its curves. Before Blender 4.4 there is one."""
    if not hasattr(action, "slots"):
        yield 0, action
    for layer in getattr(action, "layers", ()):
        for strip in layer.strips:
            yield from ((bag.slot_handle, bag) for bag in strip.channelbags)


def of(action: Action) -> list[FCurve]:
    return [curve for _, bag in bags(action) for curve in bag.fcurves]


def frame_range(action: Action) -> tuple[float, float]:
    if action.use_frame_range:
        return action.frame_start, action.frame_end
    ends = [end for curve in of(action) if (f := keys.frames_of(curve)) for end in (f[0], f[-1])]
    return min(ends, default=0), max(ends, default=0)


def timed(curve: FCurve) -> list[FModifier]:
    """Returns the modifiers that depend on the frame."""
    return [
        m
        for m in curve.modifiers
        if not m.mute and (m.type != "LIMITS" or m.use_min_x or m.use_max_x or restricted(m))
    ]


def restricted(modifier: FModifier) -> bool:
    return bool(modifier.use_restricted_range)


def cycles_with(curve: FCurve, first: float, last: float) -> bool:
    """Reports whether a curve only cycles, and would the same if its keys were those of a range."""
    modifiers, frames = timed(curve), keys.frames_of(curve)
    if [m.type for m in modifiers] != ["CYCLES"] or restricted(m := modifiers[0]) or not frames:
        return False
    period = frames[-1] - frames[0]
    if period == 0 or abs(frames[0] - first) + abs(frames[-1] - last) < 1e-3:
        return True
    modes = {m.mode_before, m.mode_after} - ({"NONE"} if frames[0] == first else set())
    if len(modes) != 1 or m.mode_after == "NONE" or m.cycles_before or m.cycles_after:
        return False
    period *= 2 if m.mode_after == "MIRROR" else 1
    return abs(math.remainder(last - first, period)) < 1e-3


def breaks(curve: FCurve, first: float, last: float) -> list[float]:
    """Returns the frames of a range between which a curve is smooth, as far as is known."""
    frames = keys.frames_of(curve)
    found = list(frames)
    for m in timed(curve):
        if m.type != "CYCLES":
            found += range(math.ceil(first), math.ceil(last))
        elif frames and (period := frames[-1] - frames[0]) > 0:
            for n in range(
                int((first - frames[0]) // period), int((last - frames[0]) // period) + 1
            ):
                mirrored = n % 2 and (m.mode_after if n > 0 else m.mode_before) == "MIRROR"
                found += (
                    n * period + (frames[0] + frames[-1] - f if mirrored else f) for f in frames
                )
    return keys.within(found, first, last)


def between(curve: FCurve, first: float, last: float) -> list[Key]:
    """Returns keys that play as a curve does over a range. None are added where it only rests."""
    frames, modifiers = keys.frames_of(curve), timed(curve)
    if not modifiers and (curve.extrapolation == "CONSTANT" or len(frames) < 2):
        first, last = (min(max(end, first), last) for end in (frames[0], frames[-1]))
    plain = all(m.type == "CYCLES" and not restricted(m) for m in modifiers)
    known = keys.own_segments(curve) if plain else None
    return keys.follow(curve.evaluate, breaks(curve, first, last), known)


def plays(curve: FCurve) -> bool:
    return bool(curve.keyframe_points or curve.sampled_points or timed(curve))


def stretches(curve: FCurve) -> bool:
    """Reports whether stretch can move all that a curve plays."""
    simple = all(m.type in ("CYCLES", "NOISE") and not restricted(m) for m in timed(curve))
    return simple and not curve.sampled_points


def stretch(curve: FCurve, origin: float, scale: float) -> None:
    """Stretches a curve in time, keeping every key, handle, easing and modifier of its kind."""
    for name in ("co", "handle_left", "handle_right"):
        values = keys.numbers(curve, name)
        values[::2] = [origin + scale * (frame - origin) for frame in values[::2]]
        curve.keyframe_points.foreach_set(name, values)
    for point in curve.keyframe_points:
        if point.interpolation == "ELASTIC":
            point.period *= scale
    for m in curve.modifiers:
        if m.type == "NOISE":
            m.offset, m.scale = origin + scale * (m.offset - origin), m.scale * scale
