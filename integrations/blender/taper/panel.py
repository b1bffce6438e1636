"""The panel in the 3D viewport's sidebar."""

from typing import ClassVar

import bpy
from bpy.props import IntProperty
from bpy.types import Armature, Context, Operator, UILayout

from . import action, options, originals, selection


class AddHold(Operator):
    """Stand still for a while on the frame of the original that shows now"""

    bl_idname = "anim.taper_add_hold"
    bl_label = "Add Hold"
    bl_options: ClassVar = {"UNDO", "INTERNAL"}

    def execute(self, context: Context) -> set[str]:
        frame = originals.source_frame(action.chosen_owners(context), context.scene.frame_current)
        context.scene.taper.holds.add().frame = frame
        return {"FINISHED"}


class RemoveHold(Operator):
    """Remove this hold"""

    bl_idname = "anim.taper_remove_hold"
    bl_label = "Remove Hold"
    bl_options: ClassVar = {"UNDO", "INTERNAL"}

    __annotations__ = {"index": IntProperty(min=0)}

    def execute(self, context: Context) -> set[str]:
        context.scene.taper.holds.remove(self.index)
        return {"FINISHED"}


class Panel(bpy.types.Panel):
    bl_idname = "VIEW3D_PT_taper"
    bl_label = "Taper"
    bl_category = "Taper"
    bl_space_type = "VIEW_3D"
    bl_region_type = "UI"

    def draw(self, context: Context) -> None:
        obj, settings = context.active_object, context.scene.taper
        armature = obj.data if obj and obj.pose else None
        draw_selection(self.layout, context)
        options.draw(self.layout, settings, armature)
        draw_moments(self.layout, settings)
        draw_cycle(self.layout, settings, armature)
        buttons = self.layout.column(align=True)
        buttons.operator(action.Retime.bl_idname)
        buttons.operator(action.Restore.bl_idname)
        buttons.operator(action.Keep.bl_idname)


def draw_selection(layout: UILayout, context: Context) -> None:
    owners = action.chosen_owners(context)
    names = list(dict.fromkeys(use.action.name for use in selection.uses(owners) if use.plays))
    if not names:
        layout.label(text="Select an object with an action", icon="INFO")
        return
    text = names[0] + (f" and {len(names) - 1} more" if names[1:] else "")
    text += ", retimed" if action.is_retimed(owners) else ""
    layout.label(text=text, icon="ACTION", translate=False)


def draw_moments(layout: UILayout, settings: options.SceneOptions) -> None:
    layout.separator()
    layout.prop(settings, "use_markers")
    for index, hold in enumerate(settings.holds):
        row = layout.row(align=True)
        row.use_property_split = False
        row.prop(hold, "frame", text="At")
        row.prop(hold, "length")
        row.operator(RemoveHold.bl_idname, text="", icon="X").index = index
    layout.operator(AddHold.bl_idname, icon="ADD")


def draw_cycle(layout: UILayout, settings: options.SceneOptions, armature: Armature | None) -> None:
    layout.separator()
    for name in ("cycle", "loop", "repeat", "root_motion"):
        layout.prop(settings, name)
    if options.has_root(settings) and armature is not None:
        layout.prop_search(settings, "root", armature, "bones")
    elif options.has_root(settings):
        layout.prop(settings, "root")
    layout.separator()
