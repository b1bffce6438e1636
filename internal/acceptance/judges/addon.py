"""Uses the add-on as an artist would, and reports the poses that it gives.

Run by installed.py.
"""

import json
import sys
from pathlib import Path
from typing import Any

import bpy
from addon_scene import export_plain, refusal
from armatures import FPS, heads_at, load
from bpy.types import Action, Object
from installed import PACKAGE

TAPER, TESTDATA, FOLDER = map(Path, sys.argv[-3:])
TIMING = {"length": "duration", "duration": "3s", "shape": "profile", "profile": "1,25,1"}
TIMING |= {"along": "pose"}


def armature() -> Object:
    return next(o for o in bpy.context.scene.objects if o.type == "ARMATURE")


def poses(start: int) -> list[dict[str, list[float]]]:
    """Returns the pose at each tenth of three seconds."""
    return [heads_at([armature()], start + 0.3 * k * FPS) for k in range(11)]


def keys(action: Action) -> list[tuple[float, ...]]:
    layered = bpy.app.version >= (4, 4, 0)
    curves = (action.layers[0].strips[0].channelbags[0] if layered else action).fcurves
    return [tuple(point.co) for curve in curves for point in curve.keyframe_points]


def use_panel(found: dict[str, Any]) -> None:
    load(str(TESTDATA / "walk.bvh"))
    bpy.ops.ed.undo_push()
    found["original"], before = poses(1), keys(armature().animation_data.action)
    options = bpy.context.scene.taper
    options.length, options.speed = "speed", 7
    bpy.ops.anim.taper_retime()
    for name, value in TIMING.items():
        setattr(options, name, value)
    bpy.ops.anim.taper_retime("EXEC_DEFAULT", True)
    options.along, options.node = "node", "Hisp"
    found["mistyped"] = refusal(bpy.ops.anim.taper_retime)
    found["retimed"] = poses(1)
    export_plain("retimed.glb")
    found["intact"] = [keys(action) == before for action in bpy.data.actions].count(True) == 1
    bpy.ops.anim.taper_restore("EXEC_DEFAULT", True)
    found["restored"] = poses(1)
    bpy.ops.ed.undo()
    found["restore undone"] = poses(1)
    bpy.ops.ed.undo()
    found["undone"] = poses(1)


def main() -> None:
    preferences = bpy.context.preferences.addons[PACKAGE].preferences
    found: dict[str, Any] = {}
    walk = str(TESTDATA / "walk.bvh")

    preferences.program = str(FOLDER / "absent")
    found["absent"] = refusal(lambda: bpy.ops.import_scene.taper(filepath=walk))
    preferences.program = str(TAPER)
    for name, start in (("walk.bvh", 1), ("walk.glb", 0)):
        bpy.data.batch_remove([*bpy.data.objects, *bpy.data.actions])
        bpy.context.scene.render.fps = FPS
        bpy.ops.import_scene.taper(filepath=str(TESTDATA / name), **TIMING)
        found["imported " + name] = poses(start)
        if name == "walk.bvh":
            export_plain("imported.glb")

    load(walk)
    bpy.ops.export_scene.gltf(filepath=str(FOLDER / "plain.glb"))
    recipe = FOLDER / "a recipe; $x.json"
    recipe.write_text('{"version": 1, "rules": [{"file": "-it*", "reverse": true}]}')
    bpy.ops.export_scene.taper(filepath=str(FOLDER / "-it's out.glb"), recipe=str(recipe), **TIMING)

    use_panel(found)
    bpy.ops.preferences.addon_disable(module=PACKAGE)
    (FOLDER / "found.json").write_text(json.dumps(found))


main()
