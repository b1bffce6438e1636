"""Retimes actions, exports and imports by running the taper program.

The add-on holds no timing mathematics: it gives Taper a file, and takes back a
file and a time map.
"""

import bpy

from . import action, options, panel, program, studio, transfer

bl_info = {
    "name": "Taper",
    "description": "Retime actions, exports and imports with Taper",
    "author": "The Taper authors",
    "version": (0, 0, 0),
    "blender": (3, 4, 0),
    "location": "3D Viewport > Sidebar > Taper, and File > Import and Export",
    "category": "Animation",
}

CLASSES = (
    program.Preferences,
    options.Hold,
    options.SceneOptions,
    transfer.Export,
    transfer.ExportFBX,
    transfer.Import,
    action.Retime,
    action.Restore,
    action.Keep,
    panel.AddHold,
    panel.RemoveHold,
    studio.Open,
    studio.Apply,
    studio.Close,
    panel.Panel,
    studio.Panel,
)


def register() -> None:
    for cls in CLASSES:
        bpy.utils.register_class(cls)
    bpy.types.Scene.taper = bpy.props.PointerProperty(type=options.SceneOptions)
    bpy.types.TOPBAR_MT_file_export.append(transfer.export_entry)
    bpy.types.TOPBAR_MT_file_import.append(transfer.import_entry)
    studio.register()


def unregister() -> None:
    studio.unregister()
    bpy.types.TOPBAR_MT_file_import.remove(transfer.import_entry)
    bpy.types.TOPBAR_MT_file_export.remove(transfer.export_entry)
    del bpy.types.Scene.taper
    for cls in reversed(CLASSES):
        bpy.utils.unregister_class(cls)
