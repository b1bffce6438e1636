"""Reads and sets where NLA strips lie, and what they play at a frame of the scene."""

import math
from typing import Any

from bpy.types import FCurve, NlaStrip

from . import curves, keys
from .keys import Key
from .program import Failure
from .selection import Use

# A Place is a strip's SPAN, its SETTINGS and the "keys" of its influence.
Place = dict[str, Any]
SPAN = ("action_frame_start", "action_frame_end", "scale", "repeat", "frame_start", "frame_end")
SETTINGS = ("use_reverse", "blend_in", "blend_out", "use_animated_influence")


def place_of(strip: NlaStrip) -> Place:
    curve, own = strip.fcurves.find("influence"), []
    if strip.use_animated_influence and curve and (frames := keys.frames_of(curve)):
        own = curves.between(curve, frames[0], frames[-1])
    return {name: getattr(strip, name) for name in SPAN + SETTINGS} | {"keys": own}


def outline(strip: NlaStrip) -> list[float]:
    return [float(getattr(strip, name)) for name in SPAN + SETTINGS]


def spanning(place: Place, start: float, first: float, last: float) -> Place:
    """Returns a place that starts at a frame, and plays the action from one frame to another."""
    end = start + (last - first) * place["scale"] * place["repeat"]
    span = {"action_frame_start": first, "action_frame_end": last}
    return place | span | {"frame_start": start, "frame_end": end}


def put(places: list[tuple[Use, Place]]) -> None:
    """Lays strips out. Each setting is limited by the others and by the strip's neighbours,
    and may push those, so they are set until they all hold."""

    def wrong(strip: NlaStrip, place: Place, name: str) -> bool:
        return not math.isclose(getattr(strip, name), place[name], rel_tol=1e-6, abs_tol=1e-4)

    for _ in range(4 + len(places)):
        for names in (SPAN[:4], SPAN[4:]):
            for use, place in places + places[::-1]:
                for name in names:
                    if wrong(use.holder, place, name):
                        setattr(use.holder, name, place[name])
        stuck = [use for use, place in places if any(wrong(use.holder, place, n) for n in SPAN)]
        if not stuck:
            break
    else:
        raise Failure(f'the strip "{stuck[0].label}" does not fit in its track')
    for track in {use.track for use, _ in places if use.track}:
        row = list(track.strips)
        for before, strip, after in zip(row, row[1:], row[2:], strict=False):
            if strip.type == "TRANSITION":
                strip.frame_start, strip.frame_end = before.frame_end, after.frame_start
    for use, place in places:
        for name in SETTINGS + SETTINGS:
            setattr(use.holder, name, place[name])
        wanted = [Key(*key) for key in place["keys"]]
        if wanted and wanted != place_of(use.holder)["keys"]:
            keys.write(use.holder.fcurves.find("influence"), wanted)


def check(use: Use) -> None:
    """Refuses a strip whose timing is more than its place says."""
    if use.holder.use_animated_time or any(not m.mute for m in use.holder.modifiers):
        raise Failure(
            f'the strip "{use.label}" has an animated time or a modifier; '
            "bake it with Object > Animation > Bake Action"
        )


def is_plain(place: Place) -> bool:
    """Reports whether a strip plays its action once, forward."""
    once = (place["action_frame_end"] - place["action_frame_start"]) * place["scale"]
    return not place["use_reverse"] and place["frame_end"] - place["frame_start"] < once + 1e-3


def played(place: Place, curve: FCurve) -> list[Key]:
    """Returns the keys of a curve as a strip plays it, at the scene's frames."""
    first, last, scale, _, start, end = (place[name] for name in SPAN)
    if is_plain(place):
        own = curves.between(curve, first, min(last, first + (end - start + 1e-3) / scale))
        return keys.moved(own, first, start, scale)
    once = (last - first) * scale

    def play(frame: float) -> float:
        passes = math.floor((min(frame, end - 1e-3) - start) / once + 1e-9)
        gone = (frame - start - passes * once) / scale
        return float(curve.evaluate(last - gone if place["use_reverse"] else first + gone))

    inner = [
        last - f if place["use_reverse"] else f - first for f in curves.breaks(curve, first, last)
    ]
    frames = [
        start + n * once + f * scale for n in range(int((end - start) / once) + 1) for f in inner
    ]
    return keys.follow(play, keys.within(frames, start, end))


def influence(place: Place) -> list[Key]:
    """Returns the keys of an influence that changes, by its curve or by blending in and out."""
    if place["use_animated_influence"] or not (place["blend_in"] or place["blend_out"]):
        return list(place["keys"]) if len(place["keys"]) > 1 else []
    start, end, rise, fall = (
        place[n] for n in ("frame_start", "frame_end", "blend_in", "blend_out")
    )
    return keys.apart(
        [
            Key(start, 0 if rise else 1),
            Key(start + rise, 1),
            Key(end - fall, 1),
            Key(end, 0 if fall else 1),
        ]
    )
