"""What the judges of Retime Action share: scenes to build, and maps that are known by heart."""

import json
import math
import sys
import traceback
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import bpy
from addon_scene import FOLDER, clear, refusal
from bpy.types import ID, Action, FCurve, NlaStrip, Object

TESTDATA = Path(sys.argv[-2])
LAYERED = bpy.app.version >= (4, 4, 0)

Map = Callable[[float], float]
Look = Callable[[], Any]  # gives numbers
# A Timing is the panel's options, the output's length for the original's, and the share
# of the original that has played at each share of the output.
Timing = tuple[dict[str, Any], float, Map]
SLOW: Timing = {"length": "speed", "speed": 0.5}, 2, lambda u: u
EASED: Timing = {"shape": "ease", "ease": "quad-in"}, 1, lambda u: u * u
LONG_EASED: Timing = SLOW[0] | EASED[0], 2, EASED[2]
BACKWARD: Timing = {"reverse": True}, 1, lambda u: 1 - u


def curves(action: Action) -> list[FCurve]:
    if not LAYERED:
        return list(action.fcurves)
    return [c for bag in action.layers[0].strips[0].channelbags for c in bag.fcurves]


def own_curves(owner: ID) -> list[FCurve]:
    return curves(owner.animation_data.action)


def key(holder: Any, path: str, values: dict[float, Any], index: int = -1) -> None:  # noqa: ANN401
    for frame, value in values.items():
        if path.startswith("["):
            holder[path[2:-2]] = value
        elif index < 0:
            setattr(holder, path, value)
        else:
            getattr(holder, path)[index] = value
        holder.keyframe_insert(path, index=index, frame=frame)


def select(*objects: Object) -> None:
    for obj in bpy.context.scene.objects:
        obj.select_set(obj in objects)
    bpy.context.view_layer.objects.active = objects[0]


def empty(name: str = "Empty", data: ID | None = None) -> Object:
    obj = bpy.data.objects.new(name, data)
    bpy.context.scene.collection.objects.link(obj)
    select(obj)
    return obj


def hopper(name: str = "Hopper", first: int = 1) -> Object:
    """Adds an object that hops on Bézier keys, for 24 frames."""
    obj = empty(name)
    key(obj, "location", {first: 0, first + 8: 2, first + 16: -1, first + 24: 0}, 2)
    obj.animation_data.action.name = name + "Hop"
    return obj


def push_down(owner: ID, start: int, track: Any = None) -> NlaStrip:  # noqa: ANN401
    data = owner.animation_data
    strip = (track or data.nla_tracks.new()).strips.new(data.action.name, start, data.action)
    data.action = None
    return strip


def at(frame: float, look: Look) -> list[float]:
    bpy.context.scene.frame_set(math.floor(frame), subframe=frame % 1)
    return [float(x) for x in look()]


def retime(**options: Any) -> None:  # noqa: ANN401
    settings = bpy.context.scene.taper
    for name in settings.__annotations__:
        if name != "holds":
            settings.property_unset(name)
    for name, value in options.items():
        setattr(settings, name, value)
    assert bpy.ops.anim.taper_retime("EXEC_DEFAULT", True) == {"FINISHED"}


def state() -> object:
    """Returns all that Restore Timing must bring back."""

    def curve(c: FCurve) -> object:
        points = [
            (*p.co, *p.handle_left, *p.handle_right, p.interpolation, p.handle_left_type, p.type)
            for p in c.keyframe_points
        ]
        return c.data_path, c.array_index, points, [m.type for m in c.modifiers]

    def strip(s: NlaStrip) -> object:
        span = s.frame_start, s.frame_end, s.action_frame_start, s.action_frame_end
        rest = s.scale, s.repeat, s.blend_in, s.blend_out, s.use_reverse, s.use_animated_influence
        return s.action and s.action.name, [round(x, 3) for x in span + rest]

    data = bpy.data
    shapes = [o.data.shape_keys for o in data.objects if o.type == "MESH"]
    owners = [o.animation_data for o in [*data.objects, *shapes] if o and o.animation_data]
    return (
        sorted((a.name, a.use_fake_user, list(map(curve, curves(a)))) for a in data.actions),
        [
            (d.action and d.action.name, [strip(s) for t in d.nla_tracks for s in t.strips])
            for d in owners
        ],
    )


def same(got: list[float], want: list[float], allowed: float, what: object) -> None:
    miss = max(abs(a - b) for a, b in zip(got, want, strict=True))
    assert miss <= allowed, f"{what}: off by {miss:.3g}: {got[:9]}, want {want[:9]}"


def follows(
    look: Look,
    first: float,
    last: float,
    timings: Iterable[Timing] = (SLOW, LONG_EASED, BACKWARD),
    passes: int = 1,
    allowed: float = 0.0015,
    then: Callable[[Timing], None] = lambda _: None,
) -> None:
    """Retimes the selection in each way in turn, compares it with the original at the
    mapped frames, on and between frames, and restores it."""
    before, length, plans = state(), last - first, []
    for timing in timings:
        _, stretch, pace = timing
        shares = [(k + 0.37) / 23 for k in range(23)] + [k / 8 for k in range(9)]
        plan = [
            (first + length * stretch * (n + u), at(first + length * (n + pace(u)), look))
            for n in range(passes)
            for u in shares
            if passes == 1 or 0 < u < 1
        ]
        plans.append((timing, plan))
    for timing, plan in plans:
        retime(**timing[0])
        for frame, want in plan:
            same(at(frame, look), want, allowed, f"{timing[0]} at frame {frame:.3f}")
        then(timing)
    bpy.ops.anim.taper_restore()
    assert state() == before, f"restored {state()}, want {before}"


def refuses(words: str, **options: Any) -> None:  # noqa: ANN401
    before, said = state(), refusal(lambda: retime(**options))
    assert words in said and "Traceback" not in said, f"said {said!r}, want {words!r}"
    assert state() == before, f"refusing left {state()}, want {before}"


def judge(cases: Iterable[Callable[[], object]]) -> None:
    """Runs each case in an empty scene, and reports what it returns or how it failed."""
    found: dict[str, dict[str, object]] = {}
    for case in cases:
        clear()
        scene = bpy.context.scene
        scene.frame_start, scene.frame_end = 1, 250
        scene.timeline_markers.clear()
        scene.taper.holds.clear()
        try:
            found[case.__name__] = {"result": case()}
        except Exception:
            found[case.__name__] = {"fault": traceback.format_exc()}
    (FOLDER / "found.json").write_text(json.dumps(found))
