"""The panel in the 3D viewport's sidebar."""

import bpy
from bpy.types import Context

from . import action, options


class Panel(bpy.types.Panel):
    bl_idname = "VIEW3D_PT_taper"
    bl_label = "Taper"
    bl_category = "Taper"
    bl_space_type = "VIEW_3D"
    bl_region_type = "UI"

    def draw(self, context: Context) -> None:
        obj = context.active_object
        if not action.Retime.poll(context):
            self.layout.label(text="Select an object with an action", icon="INFO")
        elif track := action.own_track(obj):
            self.layout.label(text=f"{track.strips[0].name}, retimed", icon="NLA", translate=False)
        else:
            self.layout.label(text=obj.animation_data.action.name, icon="ACTION", translate=False)
        options.draw(self.layout, context.scene.taper, obj.data if obj and obj.pose else None)
        buttons = self.layout.column(align=True)
        buttons.operator(action.Retime.bl_idname)
        buttons.operator(action.Restore.bl_idname)
