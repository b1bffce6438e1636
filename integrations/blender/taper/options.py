"""The timing options, and their flags."""

import re
from collections import Counter
from collections.abc import Iterable

from bpy.props import (
    BoolProperty,
    CollectionProperty,
    EnumProperty,
    FloatProperty,
    IntProperty,
    StringProperty,
)
from bpy.types import Action, Armature, Operator, PropertyGroup, Scene, UILayout

from .program import RELATIVE, Failure, absolute
from .sample import frame_rate

FAMILIES = ("sine", "quad", "cubic", "quart", "quint", "expo", "circ")
EASES = ["ease-in-out", "ease-in", "ease-out", "ease", "smoothstep"] + [
    f"{family}-{way}" for family in FAMILIES for way in ("in", "out", "in-out")
]

# Blender reads properties from a class's annotations. They are no types, so they
# are given as a dictionary, which a type checker leaves alone.
PROPERTIES = {
    "length": EnumProperty(
        name="Length",
        items=[
            ("same", "Unchanged", "Keep the length, or take the recipe's"),
            ("speed", "Speed", "Play faster or slower"),
            ("duration", "Duration", "Make it last a set time"),
        ],
    ),
    "speed": FloatProperty(name="Speed", default=1, min=0.001, soft_max=10),
    "duration": StringProperty(
        name="Duration",
        description="Such as 1.5s, 36f or 50%. A bare number is seconds",
        default="100%",
    ),
    "shape": EnumProperty(
        name="Shape",
        items=[
            ("none", "None", "Keep the pace, or take the recipe's"),
            ("ease", "Ease", "A named ease"),
            ("profile", "Profile", "A curve through relative speeds"),
            ("accel", "Hand ease", "The ease that animators draw, from one number"),
        ],
    ),
    "ease": EnumProperty(name="Ease", items=[(name, name, "") for name in EASES]),
    "profile": StringProperty(
        name="Speeds", description="Relative speeds, spread evenly over the clip", default="1,5,1"
    ),
    "accel": FloatProperty(
        name="Acceleration", description="Below 0 it slows", default=0.2, min=-0.4, max=0.4
    ),
    "accel_gain": FloatProperty(name="Gain", default=1, min=0.001, soft_max=12),
    "along": EnumProperty(
        name="Measure",
        items=[
            ("time", "Time", "Pace the clip's own time, or take the recipe's measure"),
            ("pose", "Pose", "Pace the distance that all joints travel"),
            ("node", "Bone or object", "Pace the distance that one of them travels"),
            (
                "surface",
                "Surface",
                "Pace the distance that the meshes travel, with their shape keys",
            ),
        ],
    ),
    "node": StringProperty(name="Name", description="The bone or object to measure"),
    "reverse": BoolProperty(name="Reverse"),
    "recipe": StringProperty(
        name="Recipe", description="A Taper recipe; the options above win over it"
    ),
}


class Hold(PropertyGroup):
    __annotations__ = {
        "frame": IntProperty(
            name="Frame", description="The frame of the original to stand still on"
        ),
        "length": IntProperty(name="For", description="How many frames it adds", default=6, min=1),
    }


class SceneOptions(PropertyGroup):
    __annotations__ = PROPERTIES | {
        # Only outside a file browser can a field open one of its own.
        "recipe": StringProperty(
            **PROPERTIES["recipe"].keywords, subtype="FILE_PATH", options=RELATIVE
        ),
        "holds": CollectionProperty(type=Hold),
        "use_markers": BoolProperty(
            name="Pin to Markers",
            description="Land a frame of the original on each timeline marker: that in its name, "
            "as in F_12, or that of the action's pose marker of the same name",
        ),
        "cycle": BoolProperty(name="Find Cycle", description="Keep one period of the motion"),
        "loop": BoolProperty(name="Loop", description="Make the end meet the start"),
        "repeat": IntProperty(
            name="Repeat", description="How many times it plays", default=1, min=1
        ),
        "root_motion": EnumProperty(
            name="Root Motion",
            items=[
                ("keep", "Keep", "Keep the travel, or do as the recipe says"),
                ("remove", "Remove", "Run on the spot"),
            ],
        ),
        "root": StringProperty(
            name="Root",
            description="The bone or object that travels; if empty, the topmost that does",
        ),
    }


def flags(options: Operator | SceneOptions) -> list[str]:
    """Returns the flags of taper retime."""
    values = {}
    if options.length != "same":
        values[options.length] = getattr(options, options.length)
    if options.shape != "none":
        values[options.shape] = getattr(options, options.shape)
    if options.shape == "accel":
        values["accel-gain"] = options.accel_gain
    if options.along != "time":
        values["along"] = f"node:{options.node}" if options.along == "node" else options.along
    if options.reverse:
        values["reverse"] = "true"
    if options.recipe:
        values["recipe"] = absolute(options.recipe)
    # Six digits undo the float32 in which Blender keeps what was typed.
    return [
        f"--{name}={value:.6g}" if isinstance(value, float) else f"--{name}={value}"
        for name, value in values.items()
    ]


def time(scene: Scene, frames: float) -> str:
    """Returns frames as seconds, since a recipe may give Taper's frames another rate."""
    return f"{frames / frame_rate(scene)!r}s"


def action_flags(
    scene: Scene, actions: Iterable[Action], first: float, last: float
) -> dict[str, str]:
    """Returns the panel's flags for a range of frames. Holds and pins come with their names."""
    options, lengths = scene.taper, Counter[int]()
    for hold in options.holds:
        if not first <= hold.frame <= last:
            raise Failure(
                f"the hold on frame {hold.frame} is outside the original, {first:g} to {last:g}"
            )
        lengths[hold.frame] += hold.length
    named = {
        f"--hold={time(scene, frame - first)}={time(scene, n)}": f"the hold on frame {frame}"
        for frame, n in lengths.items()
    }
    if options.use_markers:
        named |= pin_flags(scene, actions, first, last)
    found = flags(options)
    if options.cycle:
        found.append("--cycle=auto")
    if options.loop:
        found.append("--loop=true")
    if options.repeat > 1:
        found.append(f"--repeat={options.repeat}")
    if options.root_motion != "keep":
        found.append(f"--root-motion={options.root_motion}")
    if options.root and has_root(options):
        found.append(f"--root={options.root}")
    return dict.fromkeys(found, "") | named


def has_root(options: SceneOptions) -> bool:
    return bool(
        options.cycle or options.loop or options.repeat > 1 or options.root_motion != "keep"
    )


def pin_flags(scene: Scene, actions: Iterable[Action], first: float, last: float) -> dict[str, str]:
    """Blender names a marker for the frame where it is made, so a dragged one has both frames."""
    poses = {marker.name: marker.frame for action in actions for marker in action.pose_markers}
    found = {}
    for marker in scene.timeline_markers:
        named = re.fullmatch(r"(?:F_)?(-?\d+)", marker.name)
        source = poses.get(marker.name, int(named[1]) if named else marker.frame)
        if marker.camera or not first <= source <= last:
            continue
        if marker.frame < first:
            raise Failure(
                f'the marker "{marker.name}" is before frame {first:g}, where the action starts'
            )
        if source == last and scene.taper.length == "same" and not scene.taper.reverse:
            flag = f"--duration={time(scene, marker.frame - first)}"
        else:
            flag = f"--pin={time(scene, source - first)}={time(scene, marker.frame - first)}"
        found[flag] = f'the marker "{marker.name}"'
    if not found:
        raise Failure(
            f"no timeline marker names a frame from {first:g} to {last:g}, "
            "so there is nothing to pin"
        )
    return found


def draw(
    layout: UILayout, options: Operator | SceneOptions, armature: Armature | None = None
) -> None:
    layout.use_property_split, layout.use_property_decorate = True, False
    layout.prop(options, "length")
    if options.length != "same":
        layout.prop(options, options.length)
    layout.prop(options, "shape")
    if options.shape != "none":
        layout.prop(options, options.shape)
    if options.shape == "accel":
        layout.prop(options, "accel_gain")
    layout.prop(options, "along")
    if options.along == "node" and armature is not None:
        layout.prop_search(options, "node", armature, "bones")
    elif options.along == "node":
        layout.prop(options, "node")
    layout.prop(options, "reverse")
    layout.prop(options, "recipe")
