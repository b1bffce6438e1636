"""Has Blender read in.fbx and write it again as peer.fbx."""

import bpy
import numpy

numpy.__dict__.setdefault("bool", bool)  # Blender 3.4 uses a name that NumPy dropped.
bpy.ops.wm.read_factory_settings(use_empty=True)
bpy.ops.import_scene.fbx(filepath="in.fbx")
bpy.ops.export_scene.fbx(filepath="peer.fbx")
