"""Has Blender bring cmu.bvh to 30 fps and write it as peer.bvh."""

import builtins
from typing import IO, Any

import bpy
from io_anim_bvh import import_bvh


def open_text(path: str, mode: str = "r") -> IO[Any]:
    """Blender 3.4 asks for the mode "rU", which Python no longer has."""
    return builtins.open(path, mode.replace("U", ""))


import_bvh.open = open_text
bpy.context.scene.render.fps = 30
bpy.ops.import_anim.bvh(filepath="cmu.bvh", use_fps_scale=True)
first, last = bpy.context.object.animation_data.action.frame_range
bpy.ops.export_anim.bvh(filepath="peer.bvh", frame_start=int(first), frame_end=int(last))
