"""The timing options, and their flags."""

import bpy
from bpy.props import BoolProperty, EnumProperty, FloatProperty, StringProperty
from bpy.types import Armature, Operator, PropertyGroup, UILayout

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
        name="Duration", description="Such as 1.5s, 36f or 50%", default="100%"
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
            ("surface", "Surface", "Pace the distance that the meshes travel, with their shape keys"),
        ],
    ),
    "node": StringProperty(name="Name", description="The bone or object to measure"),
    "reverse": BoolProperty(name="Reverse"),
    "recipe": StringProperty(
        name="Recipe", description="A Taper recipe; the options above win over it"
    ),
}


class SceneOptions(PropertyGroup):
    # Only outside a file browser can a field open one of its own.
    __annotations__ = PROPERTIES | {
        "recipe": StringProperty(**PROPERTIES["recipe"].keywords, subtype="FILE_PATH")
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
        values["recipe"] = bpy.path.abspath(options.recipe)
    # Six digits undo the float32 in which Blender keeps what was typed.
    return [
        f"--{name}={value:.6g}" if isinstance(value, float) else f"--{name}={value}"
        for name, value in values.items()
    ]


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
