"""Exports and imports through the add-on, for three.js to play. Run by installed.py."""

import json
import os
import shutil
import sys
import warnings
from pathlib import Path
from typing import Any

import bpy
from addon_scene import clear, export_plain, refusal, riser
from installed import PACKAGE

TAPER, TESTDATA, FOLDER = map(Path, sys.argv[-3:])


def export(name: str, duration: str = "", **more: object) -> None:
    operator = bpy.ops.export_scene.taper_fbx if ".fbx" in name else bpy.ops.export_scene.taper
    timing = {"length": "duration", "duration": duration} if duration else {}
    operator(filepath=name if name.startswith("//") else str(FOLDER / name), **timing, **more)


def export_scenes() -> None:
    clear()
    riser("Late", 101)
    export("late.glb", "2s", shape="ease", ease="quad-in")
    export("waiting.glb", start_at_zero=False)
    export("late.fbx", "1s")
    riser("Later", 125)
    export("scene.glb", "1.5s")
    export("each.glb", "1s", clips="each")
    rules = FOLDER / "rules.json"
    rules.write_text('{"version": 1, "rules": [{"clip": "Later*", "speed": 4}]}')
    export("ruled.glb", recipe=str(rules))
    export("selected.glb", "1s", use_selection=True)


def reuse_settings() -> None:
    clear()
    riser("Late", 101)
    last = bpy.context.window_manager.operator_properties_last
    last("export_scene.gltf").export_yup = False
    export("last.glb", "1s")
    export("defaults.glb", "1s", use_last_settings=False)
    last("export_scene.gltf").export_yup = True
    bpy.context.scene["glTF2ExportSettings"] = {"export_yup": False, "export_format": "GLB", "x": 1}
    export("remembered.glb", "1s")
    del bpy.context.scene["glTF2ExportSettings"]
    last("export_scene.fbx").global_scale = 2
    export("doubled.fbx", "1s")
    last("export_scene.fbx").global_scale = 1


def bake_the_scene(found: dict[str, Any]) -> None:
    clear()
    late, scene = riser("Late", 12), bpy.context.scene
    scene.frame_start, scene.frame_end = 2, 90  # FBX2glTF starts on a sixtieth of a second
    last = bpy.context.window_manager.operator_properties_last("export_scene.fbx")
    last.bake_anim_use_nla_strips = last.bake_anim_use_all_actions = False
    last.bake_anim_simplify_factor = 0  # FBX2glTF passes over a move that has no curve for x
    export("baked.fbx", "1s")
    export("whole.fbx", start_at_zero=False)
    scene["glTF2ExportSettings"] = {"export_animation_mode": "SCENE"}  # 3.4.1 has no such mode
    export("baked.glb", "1s")
    del scene["glTF2ExportSettings"]
    # What moves without keys is motion too: it goes on rising, by 2 m in a second.
    late.driver_add("delta_location", 2).driver.expression = "min(max(frame - 60, 0), 24) / 12"
    export("driven.fbx", "1s")
    last.bake_anim_use_nla_strips = last.bake_anim_use_all_actions = True
    last.bake_anim_simplify_factor = 1
    found["range"] = f"{scene.frame_start} to {scene.frame_end}"
    scene.frame_start, scene.frame_end = 1, 250


def move_textured_fbx(found: dict[str, Any]) -> None:
    clear()
    image = bpy.data.images.new("skin", 2, 2)
    image.filepath_raw, image.file_format = str(FOLDER / "game" / "maps" / "skin.png"), "PNG"
    image.save()
    material = bpy.data.materials.new("Skin")
    material.use_nodes = True
    tree = material.node_tree
    texture = tree.nodes.new("ShaderNodeTexImage")
    texture.image = image
    tree.links.new(texture.outputs[0], tree.nodes["Principled BSDF"].inputs[0])
    riser("Late", 1).data.materials.append(material)
    last = bpy.context.window_manager.operator_properties_last("export_scene.fbx")
    last.path_mode = "RELATIVE"
    export("game/models/late.fbx", "1s")
    kept = (FOLDER / "game/models/late.fbx").read_bytes()
    found["refused"] = refusal(lambda: export("game/models/late.fbx", "soon"))
    shutil.move(FOLDER / "game", FOLDER / "moved")
    moved = FOLDER / "moved/models/late.fbx"
    clear()
    bpy.ops.import_scene.taper(filepath=str(moved), length="speed", speed=0.25)
    found["textures"] = str([tuple(image.size) for image in bpy.data.images])
    found["beside"] = f"{os.listdir(moved.parent)} {moved.read_bytes() == kept}"
    export_plain("reimported.glb")


def import_hand_keyed_fbx(found: dict[str, Any]) -> None:
    clear()
    bpy.context.scene.render.fps = 30
    recipe = FOLDER / "wave.json"
    recipe.write_text('{"version": 2, "clip": "wave", "only": true, "speed": 0.5}')
    bpy.ops.import_scene.taper(filepath=str(TESTDATA / "wave.fbx"), recipe=str(recipe))
    found["rate"] = str(bpy.context.scene.render.fps)
    export_plain("wave.glb")


def use_relative_paths(found: dict[str, Any]) -> None:
    clear()
    riser("Late", 101)
    found["unsaved"] = refusal(lambda: export("//relative.glb"))
    bpy.ops.wm.save_as_mainfile(filepath=str(FOLDER / "shot.blend"))
    (FOLDER / "fast.json").write_text('{"version": 1, "speed": 2}')
    (FOLDER / "own-taper").symlink_to(TAPER)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", RuntimeWarning)
        bpy.context.preferences.addons[PACKAGE].preferences.program = "//own-taper"
        bpy.context.scene.taper.recipe = "//fast.json"
        export("//relative.glb", recipe="//fast.json")
        bpy.ops.anim.taper_retime()
        export_plain("panel.glb")
        clear()
        bpy.ops.import_scene.taper(filepath="//relative.glb", recipe="//fast.json")
    found["warnings"] = str([str(w.message) for w in caught if w.category is RuntimeWarning])
    export_plain("twice.glb")


def main() -> None:
    found: dict[str, Any] = {}
    export_scenes()
    reuse_settings()
    bake_the_scene(found)
    move_textured_fbx(found)
    import_hand_keyed_fbx(found)
    use_relative_paths(found)
    (FOLDER / "found.json").write_text(json.dumps(found))


main()
