"""Presses Retime Action on scenes of every kind. Run by installed.py."""

import json
import math
import os
import sys
from itertools import pairwise
from pathlib import Path
from typing import Any
from unittest import mock

import bpy
from addon_scene import FOLDER, export_plain, riser
from bpy.types import Object
from installed import PACKAGE
from retiming import (
    BACKWARD,
    EASED,
    LAYERED,
    LONG_EASED,
    SLOW,
    TESTDATA,
    Timing,
    at,
    curves,
    empty,
    follows,
    hopper,
    judge,
    key,
    own_curves,
    push_down,
    refuses,
    retime,
    same,
    select,
    state,
)


def export(name: str) -> None:
    export_plain(name + ".glb")
    bpy.ops.export_scene.fbx(filepath=str(FOLDER / f"{name}.fbx"), bake_anim_simplify_factor=0)


def names() -> list[str]:
    return sorted(action.name for action in bpy.data.actions if not action.name.startswith("."))


def exports() -> None:
    cube = riser("Riser", 0)
    cube.animation_data.action.name = "Rise"
    retime(**SLOW[0])
    export("slow")
    retime(**EASED[0])
    export("eased")
    bpy.ops.export_scene.gltf(filepath=str(FOLDER / "extras.glb"), export_extras=True)
    assert b"original" not in (FOLDER / "extras.glb").read_bytes()
    retime(length="duration", duration="24.5f")
    export_plain("between.glb")
    bpy.ops.anim.taper_restore()
    export("restored")
    push_down(cube, 0)
    retime(**LONG_EASED[0])
    export("strip")


def every_kind_of_key() -> None:
    obj = empty()
    kinds = bpy.types.Keyframe.bl_rna.properties["interpolation"].enum_items.keys()
    for kind in kinds:
        for easing in ("EASE_IN", "EASE_OUT", "EASE_IN_OUT"):
            key(obj, f'["{kind} {easing}"]', {1: 0.0, 10: 1.0, 25: 0.25})
            for point in own_curves(obj)[-1].keyframe_points:
                point.interpolation, point.easing = kind, easing
    key(obj, '["weighted"]', {1: 0.0, 7: 1.0, 13: 0.0, 19: 0.5, 25: 1.0})
    points = own_curves(obj)[-1].keyframe_points
    points[0].handle_right_type = points[1].handle_right_type = "FREE"
    points[0].handle_right, points[1].handle_right = (5.5, 0.1), (16, 2)
    points[2].interpolation, points[3].interpolation = "CONSTANT", "LINEAR"
    key(obj, '["count"]', {1: 0, 25: 7})
    key(obj, "hide_render", {1: False, 13: True, 19: False})
    key(obj, "rotation_euler", {1: 0, 25: 5 * math.pi}, 2)
    paths = [curve.data_path for curve in own_curves(obj) if curve.data_path[0] == "["]
    follows(lambda: [*map(obj.path_resolve, paths), obj.hide_render, obj.rotation_euler.z], 1, 25)


def sparse_keys_stay_editable() -> None:
    obj = hopper()
    action = obj.animation_data.action
    action.use_fake_user, own_curves(obj)[0].keyframe_points[2].type = True, "BREAKDOWN"
    action.pose_markers.new("low").frame = 17
    action.asset_mark()
    action.asset_data.description = "A hop"
    group = own_curves(obj)[0].group and own_curves(obj)[0].group.name

    def check(timing: Timing) -> None:
        (curve,), action = own_curves(obj), obj.animation_data.action
        points = curve.keyframe_points
        assert names() == ["HopperHop"] and len(bpy.data.actions) == 2, names()
        assert action.use_fake_user and action.asset_data.description == "A hop"
        assert not obj.animation_data.nla_tracks and (curve.group and curve.group.name) == group
        assert len(points) <= (16 if timing is LONG_EASED else 4), len(points)
        assert {point.interpolation for point in points} == {"BEZIER"}
        kind = "AUTO_CLAMPED" if timing is SLOW else "ALIGNED"
        assert {point.handle_left_type for point in points} == {kind}
        (low,) = (point.co for point in points if point.type == "BREAKDOWN")
        assert low.y == -1 and action.pose_markers["low"].frame == round(low.x)
        shape = [curve.evaluate(frame / 2) for frame in range(100)]
        curve.update()
        same([curve.evaluate(frame / 2) for frame in range(100)], shape, 1e-4, "updated")

    follows(lambda: obj.location, 1, 25, then=check)


def further_keying() -> None:
    obj = hopper()
    retime(**SLOW[0])
    key(obj, "location", {45: 3}, 2)
    same([at(frame, lambda: obj.location)[2] for frame in (17, 33, 45)], [2, -1, 3], 1e-6, "keyed")
    refuses("has been edited", **EASED[0])
    bpy.ops.anim.taper_restore()
    assert names() == ["HopperHop", "HopperHop (edited)"], names()
    assert obj.animation_data.action.name == "HopperHop"
    retime(**SLOW[0])
    key(obj, "location", {45: 3}, 2)
    bpy.ops.anim.taper_keep()
    assert len(bpy.data.actions) == 2 and not bpy.ops.anim.taper_restore.poll()
    follows(lambda: obj.location, 1, 49, [EASED])


def the_whole_object() -> None:
    cube = riser("Cube", 1)
    cube.shape_key_add()
    smile = cube.shape_key_add()
    key(smile, "value", {13: 0, 37: 1})
    material = bpy.data.materials.new("Paint")
    material.use_nodes = True
    cube.data.materials.append(material)
    rough = material.node_tree.nodes["Principled BSDF"].inputs["Roughness"]
    key(rough, "default_value", {1: 1, 30: 0})
    key(material, "metallic", {5: 0, 49: 1})
    camera = empty("Camera", bpy.data.cameras.new("Camera"))
    key(camera.data, "lens", {25: 30, 61: 31})
    lamp = empty("Lamp", bpy.data.lights.new("Lamp", "POINT"))
    key(lamp.data, "energy", {1: 0, 20: 1})
    bystander = hopper()
    before = bystander.animation_data.action
    select(cube, camera, lamp)

    def look() -> list[float]:
        own = [cube.location.z, smile.value, rough.default_value, material.metallic]
        return [*own, camera.data.lens, lamp.data.energy]

    def check(_: Timing) -> None:
        assert bystander.animation_data.action == before

    follows(look, 1, 61, then=check)
    bystander.data, other = None, empty("Other", bpy.data.meshes.new("Other"))
    other.data.materials.append(material)
    select(cube)
    refuses('"Other" has the animated "Paint" too', **SLOW[0])


def only_shape_keys() -> None:
    bpy.ops.mesh.primitive_cube_add()
    cube = bpy.context.active_object
    cube.shape_key_add()
    smile = cube.shape_key_add()
    key(smile, "value", {1: 0, 25: 1})
    follows(lambda: [smile.value], 1, 25)
    retime(along="pose")
    same(at(7, lambda: [smile.value]), [0.25], 0.003, "evened out")
    bpy.ops.anim.taper_restore()
    before = state()
    smile.data[0].co.z += 1
    retime(along="surface")
    same(at(7, lambda: [smile.value]), [0.25], 0.003, "along the surface")
    bpy.ops.anim.taper_restore()
    assert state() == before


def every_slot() -> None:
    if not LAYERED:
        return
    first, second = hopper(), empty("Second")
    second.animation_data_create().action = first.animation_data.action
    second.animation_data.action_slot = first.animation_data.action.slots.new("OBJECT", "Second")
    key(second, "location", {1: 0, 49: 5}, 2)
    select(first)
    follows(lambda: [first.location.z, second.location.z], 1, 49)


def shared_actions() -> None:
    first, second = hopper(), empty("Second")
    action = second.animation_data_create().action = first.animation_data.action
    if LAYERED:
        second.animation_data.action_slot = action.slots[0]
    select(first)

    def check(_: Timing) -> None:
        assert second.animation_data.action.name == "HopperHop"
        assert at(9, lambda: second.location)[2] == 2

    follows(lambda: first.location, 1, 25, then=check)
    select(first, second)

    def check_both(_: Timing) -> None:
        assert first.animation_data.action == second.animation_data.action
        assert names() == ["HopperHop"]

    follows(lambda: [*first.location, *second.location], 1, 25, then=check_both)


def a_manual_range() -> None:
    obj = hopper(first=101)
    action = obj.animation_data.action
    action.use_frame_range, action.frame_end, action.frame_start = True, 125, 101
    action.use_cyclic = True

    def check(timing: Timing) -> None:
        now = obj.animation_data.action
        assert now.use_cyclic and tuple(now.frame_range) == (101, 101 + 24 * timing[1])

    follows(lambda: obj.location, 101, 125, then=check)
    action.frame_start, action.frame_end = 105, 121
    outside = [at(frame, lambda: obj.location)[2] for frame in (102, 123)]
    retime(**LONG_EASED[0])
    same([at(frame, lambda: obj.location)[2] for frame in (99, 141)], outside, 0.001, "outside")
    bpy.ops.anim.taper_restore()
    follows(lambda: obj.location, 105, 121)


def cycles() -> None:
    obj = hopper()
    key(obj, "location", {1: 0, 25: 3}, 0)
    key(obj, "location", {3: 0, 9: 1, 15: 0}, 1)
    for curve in own_curves(obj):
        modifier = curve.modifiers.new("CYCLES")
        modifier.mode_before = modifier.mode_after = "REPEAT_OFFSET"
    follows(lambda: obj.location, 1, 25, [SLOW, LONG_EASED], passes=3)
    key(obj, "scale", {1: 1, 40: 2}, 0)
    follows(lambda: [*obj.location, *obj.scale], 1, 40)
    later = at(100, lambda: obj.location)
    retime(**LONG_EASED[0])
    same(at(199, lambda: obj.location), later, 0.001, "after the end")


def modifiers_and_extrapolation() -> None:
    obj = hopper()
    bpy.context.scene.frame_end = 60
    for kind in ("NOISE", "STEPPED", "FNGENERATOR", "GENERATOR", "LIMITS", "CYCLES", ""):
        key(obj, f'["{kind} "]', {5: 0.0, 14: 1.0})
        curve = own_curves(obj)[-1]
        modifier = curve.modifiers.new(kind) if kind else None
        if modifier is None:
            curve.extrapolation = curve.keyframe_points[0].interpolation = "LINEAR"
            curve.keyframe_points[1].interpolation = "LINEAR"
        elif kind == "NOISE":
            modifier.scale = 4
        elif kind == "LIMITS":
            modifier.use_max_y, modifier.max_y = True, 0.7
        elif kind == "CYCLES":
            modifier.mode_after = "MIRROR"
    paths = [curve.data_path for curve in own_curves(obj) if curve.data_path[0] == "["]
    follows(lambda: map(obj.path_resolve, paths), 1, 25)


def influence_and_nla_off() -> None:
    obj = hopper()
    data = obj.animation_data
    push_down(obj, 1)
    key(obj, "location", {1: 0, 9: 4, 25: 0}, 0)
    data.action_influence = 0.5
    assert at(9, lambda: obj.location)[0] == 2
    follows(lambda: obj.location, 1, 25)
    assert data.action_influence == 0.5
    data.nla_tracks[0].strips[0].frame_start_ui, data.use_nla = 101, False
    follows(lambda: obj.location, 1, 25)


def one_strip() -> None:
    obj = hopper()
    strip = push_down(obj, 11)
    strip.scale = 1.5
    follows(lambda: obj.location, 11, 47)
    strip.repeat, strip.use_reverse = 2.5, True
    follows(lambda: obj.location, 11, 101)
    retime(**SLOW[0])
    strip.frame_start_ui += 10
    refuses("has been edited", **EASED[0])


def several_strips() -> None:
    obj = hopper()
    action, first = obj.animation_data.action, push_down(obj, 1)
    track = obj.animation_data.nla_tracks[0]
    track.strips.new("Again", 31, action).extrapolation = "HOLD_FORWARD"
    key(obj, "location", {1: 1, 21: 3}, 2)
    top = push_down(obj, 15)
    top.blend_in, top.blend_out, top.extrapolation, top.blend_type = 5, 4, "NOTHING", "ADD"
    key(obj, "location", {1: 0, 55: 1}, 0)
    fast: Timing = {"length": "speed", "speed": 4}, 0.25, lambda u: u
    follows(lambda: obj.location, 1, 55, [SLOW, LONG_EASED, fast], allowed=0.004)
    refuses("plays for only a part of the time", **BACKWARD[0])
    first.use_animated_time = True
    refuses("has an animated time", **SLOW[0])


def strips_that_fade_and_repeat() -> None:
    obj = hopper()
    data, action = obj.animation_data, obj.animation_data.action
    below = push_down(obj, 1)
    below.repeat = 2
    faded = data.nla_tracks.new().strips.new("Faded", 13, action)
    faded.use_animated_influence = True
    key(faded, "influence", {13: 0.1, 37: 0.9})

    def check(timing: Timing) -> None:
        assert (below.repeat, len(names())) == ((2, 1) if timing is SLOW else (1, 2)), names()

    follows(lambda: obj.location, 1, 49, then=check, allowed=0.004)
    data.nla_tracks[1].is_solo = True
    follows(lambda: obj.location, 13, 37, allowed=0.004)


def a_transition() -> None:
    obj = hopper()
    action = obj.animation_data.action
    push_down(obj, 1).select = True
    obj.animation_data.nla_tracks[0].strips.new("Again", 37, action).select = True
    window = bpy.context.window_manager.windows[0]
    area = window.screen.areas[0]
    area.type = "NLA_EDITOR"
    with bpy.context.temp_override(window=window, area=area):
        bpy.ops.nla.transition_add()
    key(obj, "location", {1: 0, 61: 1}, 0)
    follows(lambda: obj.location, 1, 61, [SLOW, ({"length": "speed", "speed": 8}, 1 / 8, SLOW[2])])
    refuses("can only change its speed", **EASED[0])


def odd_names_rates_and_frames() -> None:
    scene = bpy.context.scene
    scene.render.fps, scene.render.fps_base = 30, 1.001
    obj = hopper('"Zoë"::{a}|,;\\', first=-40)
    key(obj, '["a | b"]', {-40: 0.0, -16: 1.0})
    own_curves(obj)[1].convert_to_samples(-40, -15)
    follows(lambda: [*obj.location, obj["a | b"]], -40, -16)
    retime(along="node", node=obj.name)
    assert own_curves(obj)[0].range()[1] == -16


def tweak_mode() -> None:
    obj = hopper()
    strip = push_down(obj, 1)
    strip.use_sync_length = strip.select = True
    data = obj.animation_data
    data.nla_tracks.active = data.nla_tracks[0]
    data.nla_tracks[0].select = True

    def enter_and_leave(_: Timing) -> None:
        end, data.use_tweak_mode = strip.frame_end, True
        assert data.use_tweak_mode and not bpy.ops.anim.taper_retime.poll()
        data.use_tweak_mode = False
        assert abs(strip.frame_end - end) < 1e-3, (strip.frame_end, end)

    follows(lambda: obj.location, 1, 25, [SLOW, LONG_EASED], then=enter_and_leave)


def drivers() -> None:
    obj = hopper()
    driver = obj.driver_add("location", 0).driver
    target = driver.variables.new().targets[0]
    target.id, target.data_path, driver.expression = obj, "location[2]", "2 * var"
    follows(lambda: [obj.location.x / 2], 1, 25)
    driver.expression = "frame / 10"
    refuses("reads the frame", **SLOW[0])


def the_strip_of_the_first_release() -> None:
    obj = hopper()
    before, data = state(), obj.animation_data

    def lay() -> None:
        strip = push_down(obj, 1)
        data.nla_tracks[0].name, strip.frame_end, strip.use_animated_time = "Taper", 49, True
        points = strip.fcurves.find("strip_time").keyframe_points
        points.add(2 - len(points))
        for point, place in zip(points, ((1, 1), (49, 25)), strict=True):
            point.co, point.interpolation = place, "LINEAR"

    lay()
    refuses("soon", length="duration", duration="soon")
    assert at(17, lambda: obj.location)[2] == 2
    bpy.ops.anim.taper_restore()
    assert state() == before
    lay()
    retime(length="speed", speed=2)
    assert at(5, lambda: obj.location)[2] == 2 and not data.nla_tracks
    bpy.ops.anim.taper_restore()
    assert state() == before


def recipe_of(members: dict[str, Any]) -> str:
    path = FOLDER / "recipe.json"
    path.write_text(json.dumps({"version": 1, **members}))
    return str(path)


def holds_and_markers() -> None:
    obj, scene = hopper(first=11), bpy.context.scene
    scene.frame_set(19)
    bpy.ops.anim.taper_add_hold()
    retime()
    same([at(f, lambda: obj.location)[2] for f in (19, 22, 25, 33)], [2, 2, 2, -1], 1e-6, "held")
    scene.frame_set(33)
    bpy.ops.anim.taper_add_hold()
    assert scene.taper.holds[1].frame == 27
    bpy.ops.anim.taper_remove_hold(index=1)
    scene.taper.holds[0].frame = 3
    refuses("outside the original")
    bpy.ops.anim.taper_remove_hold(index=0)
    refuses("nothing to pin", use_markers=True)
    bpy.ops.anim.taper_restore()
    obj.animation_data.action.pose_markers.new("low").frame = 27
    for name, frame in (("F_19", 15), ("low", 40), ("35", 51), ("F_200", 200)):
        scene.timeline_markers.new(name, frame=frame)
    retime(use_markers=True)
    same([at(f, lambda: obj.location)[2] for f in (15, 40, 51)], [2, -1, 0], 1e-6, "pinned")
    assert tuple(obj.animation_data.action.frame_range) == (11, 51)
    retime(use_markers=True, recipe=recipe_of({"fps": 48, "source-fps": 12}))
    same([at(f, lambda: obj.location)[2] for f in (15, 40, 51)], [2, -1, 0], 1e-5, "other rates")
    scene.timeline_markers["low"].frame = 13
    said = 'Error: the marker "F_19" and the marker "low" are out of order: they land at '
    refuses(said + "frame 15 and frame 13", use_markers=True)
    scene.timeline_markers["low"].frame = 60
    refuses("of the output, at frame 51; lengthen that with Duration", use_markers=True)
    refuses(
        "--trim 2s:: it starts after the clip ends, at frame 35 (1 s)",
        recipe=recipe_of({"trim": "2s:"}),
    )
    refuses('no node "at 3f --loop"', along="node", node="at 3f --loop")


def a_recipe() -> None:
    obj, recipe = hopper(), FOLDER / "twos.json"
    recipe.write_text(json.dumps({"version": 2, "rules": [{"clip": "HopperHop", "on": 2}]}))
    want = [at(frame - (frame - 1) % 2, lambda: obj.location)[2] for frame in range(1, 26)]
    retime(recipe=str(recipe))
    same([at(frame, lambda: obj.location)[2] for frame in range(1, 26)], want, 0.001, "on twos")


def recipes_of_the_first_release() -> None:
    obj = hopper(first=11)
    rule = {"rules": [{"file": "HopperHop.bvh", "speed": 0.5}]}
    follows(lambda: obj.location, 11, 35, [({"recipe": recipe_of(rule)}, 2, SLOW[2])])
    assert warnings(recipe=recipe_of(rule)) == []
    bpy.ops.anim.taper_restore()
    key(obj, "location", {11: 9, 12: 0, 35: 1}, 0)
    cases: list[tuple[dict[str, Any], dict[int, int]]] = [
        ({"speed": 0.5}, {11: 11, 12: 12, 14: 13, 58: 35}),
        ({"reverse": True, "trim": ":11f", "duration": "21f"}, {11: 11, 12: 22, 22: 17, 32: 12}),
    ]
    for members, sources in cases:
        want = [at(frame, lambda: obj.location) for frame in sources.values()]
        assert warnings(recipe=recipe_of({"keep-rest-frame": True} | members)) == []
        for frame, place in zip(sources, want, strict=True):
            same(at(frame, lambda: obj.location), place, 0.001, f"{members} at {frame}")
        bpy.ops.anim.taper_restore()

    bpy.ops.object.armature_add()
    rig = bpy.context.active_object
    rig.name = rig.data.bones[0].name = "Root"
    key(rig.pose.bones[0], "location", {1: 0, 25: 4}, 0)
    for node in ("Root", "0"):  # the bone, not the object
        retime(recipe=recipe_of({"along": "node:" + node}))
        same(at(7, lambda: heads(rig))[:1], [1], 0.01, node)


def warnings(**options: object) -> list[str]:
    """Retimes, and returns the warnings."""
    change = sys.modules[PACKAGE].originals.Change
    with mock.patch.object(change, "commit", autospec=True, side_effect=change.commit) as commit:
        retime(**options)
    return list(commit.call_args.args[0].warnings)


def what_reads_the_clock() -> None:
    cube = riser("Cube", 1)
    cube.modifiers.new("Round", "BEVEL")
    cube.modifiers.new("Ripple", "WAVE").speed = 0
    assert warnings(**SLOW[0]) == []
    cube.modifiers["Ripple"].speed = 1
    tree = bpy.data.node_groups.new("Grow", "GeometryNodeTree")
    clock = tree.nodes.new("GeometryNodeInputSceneTime")
    tree.links.new(clock.outputs[0], tree.nodes.new("ShaderNodeMath").inputs[0])
    cube.modifiers.new("Nodes", "NODES").node_group = tree
    cape = empty("Cape", bpy.data.meshes.new("Cape"))
    cape.parent = cube
    cape.modifiers.new("Cloth", "CLOTH")
    pencil = empty("Pencil", bpy.data.grease_pencils.new("Pencil"))
    layer = pencil.data.layers.new("Lines")
    layer.frames.new(1)
    layer.frames.new(9)
    select(cube, pencil)
    said = [line.replace(" what has no keys keeps its timing:", "") for line in warnings(**SLOW[0])]
    assert said == [
        'in "Cube", the modifier "Ripple", the node "Scene Time" of "Grow"',
        'in "Pencil", the drawings',
        'in "Cape", the modifier "Cloth"',
    ], said


def along_the_surface() -> None:
    """A skin, its mirror image, a shape key and a prop each move in turn, and no joint does."""

    def tile(name: str, x: float) -> Object:
        obj = empty(name, bpy.data.meshes.new(name))
        # Enough vertices to outweigh the points that Taper puts around bare joints.
        ring = [(x + math.cos(k / 10) / 9, math.sin(k / 10) / 9, 0) for k in range(60)]
        obj.data.from_pydata(ring, [], [range(60)])
        return obj

    bpy.ops.object.armature_add(location=(0, 5, 0))
    rig = bpy.context.active_object
    rig.scale = 2, 2, 2
    bpy.ops.object.mode_set(mode="EDIT")
    rig.data.edit_bones[0].name = "Arm.L"
    for name, x in (("Arm.R", -2), ("Hand", 1)):
        bone = rig.data.edit_bones.new(name)
        bone.head, bone.tail = (x, 0, 0), (x, 1, 1)
    bpy.ops.object.mode_set(mode="OBJECT")
    skin, prop = tile("Skin", 3), tile("Prop", 1)
    skin.location.y, prop.parent, prop.parent_type, prop.parent_bone = 1, rig, "BONE", "Hand"
    skin.vertex_groups.new(name="Arm.L").add(range(60), 1, "REPLACE")
    skin.vertex_groups.new(name="Arm.R")
    skin.modifiers.new("Mirror", "MIRROR")
    skin.modifiers.new("Rig", "ARMATURE").object = rig
    skin.shape_key_add()
    lift = skin.shape_key_add()
    for point in lift.data:
        point.co.z += 1
    key(rig, '["lift"]', {1: 0.0, 13: 1.0})
    driver = lift.driver_add("value").driver
    target = driver.variables.new().targets[0]
    driver.type, target.id, target.data_path = "SUM", rig, '["lift"]'
    for n, bone in enumerate(rig.pose.bones, 1):
        bone.rotation_mode = "XYZ"
        key(bone, "rotation_euler", {1 + 12 * n: 0, 13 + 12 * n: 0.5}, 1)

    def points() -> list[float]:
        played = [o.evaluated_get(bpy.context.evaluated_depsgraph_get()) for o in (skin, prop)]
        return [x for o in played for v in o.data.vertices for x in o.matrix_world @ v.co]

    select(rig)
    counts = [len(blocks) for blocks in (bpy.data.scenes, bpy.data.meshes, bpy.data.shape_keys)]
    assert warnings(along="surface") == []
    assert counts == [len(b) for b in (bpy.data.scenes, bpy.data.meshes, bpy.data.shape_keys)]
    poses = [at(1 + k / 2, points) for k in range(97)]
    steps = [
        sum(math.dist(a[i : i + 3], b[i : i + 3]) for i in range(0, len(a), 3))
        for a, b in pairwise(poses)
    ]
    covered = [sum(steps[:k]) / sum(steps) for k in range(0, 97, 8)]
    same(covered, [k / 12 for k in range(13)], 0.005, "the share of the distance")


def heads(rig: Object) -> list[float]:
    return [x for bone in rig.pose.bones for x in rig.matrix_world @ bone.head]


def walker() -> Object:
    path = str(TESTDATA / "walk.bvh")
    bpy.ops.import_anim.bvh(filepath=path, update_scene_fps=True, rotate_mode="QUATERNION")
    return bpy.context.active_object


def a_walk_on_the_spot() -> None:
    rig = walker()
    before = state()
    start, end = (at(frame, lambda: heads(rig)) for frame in rig.animation_data.action.frame_range)
    height = max(start[2::3]) - min(start[2::3])
    assert math.dist(start[:2], end[:2]) > height / 2
    retime(length="speed", speed=0.7, cycle=True, loop=True, root_motion="remove")
    first, last = rig.animation_data.action.frame_range
    assert last == round(last), last
    same(at(last, lambda: heads(rig)), at(first, lambda: heads(rig)), 1e-3 * height, "the seam")
    for frame in range(int(first), int(last)):
        assert (
            math.dist(at(frame, lambda: heads(rig))[:2], at(first, lambda: heads(rig))[:2])
            < height / 10
        )
    export_plain("spot.glb")

    retime(loop=True, repeat=2)
    first, last = rig.animation_data.action.frame_range
    a, b, c = (at(first + u * (last - first), lambda: heads(rig)) for u in (0, 0.5, 1))
    same(
        [y - x for x, y in zip(a, b, strict=True)],
        [z - y for y, z in zip(b, c, strict=True)],
        0.02 * height,
        "strides",
    )
    same(
        [b[0] - a[0], b[1] - a[1]], [end[0] - start[0], end[1] - start[1]], 0.01 * height, "travel"
    )
    bpy.ops.anim.taper_restore()
    assert state() == before


def loops_keep_turns_and_sparse_keys() -> None:
    wheel = empty("Wheel")
    key(wheel, "rotation_euler", {1: 0, 25: 2 * math.pi}, 0)
    key(wheel, '["glow"]', {1: 0.0, 13: 1.0, 25: 0.2})
    half = at(13, lambda: wheel.rotation_euler)
    retime(loop=True)
    same(at(13, lambda: wheel.rotation_euler), half, 0.002, "half a turn")
    same(at(25, lambda: [wheel["glow"]]), at(1, lambda: [wheel["glow"]]), 1e-5, "the seam")
    assert len(own_curves(wheel)[1].keyframe_points) <= 5


def travel_that_keys_cannot_change() -> None:
    leader, follower = empty("Leader"), hopper()
    key(leader, "location", {1: 0, 25: 9}, 0)
    follower.constraints.new("COPY_LOCATION").target = leader
    refuses("travels by a constraint", root_motion="remove")


def a_renamed_bone() -> None:
    rig = walker()
    want = at(9, lambda: heads(rig))
    retime(**SLOW[0])
    rig.data.bones[1].name = "Renamed"
    bpy.ops.anim.taper_restore()
    same(at(9, lambda: heads(rig)), want, 1e-6, "restored")


def characters() -> list[float]:
    """Exports imported figures before and after, for three.js, and returns their seconds."""
    paths, found = [(TESTDATA / "walk.glb", 30)], []
    if corpus := os.environ.get("TAPER_CORPUS"):
        paths.append((next(Path(corpus).glob("gltf/khronos_Fox/*.gl*")), 24))
    for n, (path, rate) in enumerate(paths):
        bpy.context.scene.render.fps = rate
        bpy.data.batch_remove([*bpy.data.objects, *bpy.data.actions])
        bpy.ops.import_scene.gltf(filepath=str(path))
        rig = next(obj for obj in bpy.context.scene.objects if obj.type == "ARMATURE")
        select(rig)
        before, action = names(), rig.animation_data.action
        found.append(action.frame_range[1] / rate)
        export_plain(f"before{n}.glb")
        retime(**LONG_EASED[0])
        export_plain(f"after{n}.glb")
        assert names() == before, names()
    return found


def undoing_saving_and_linking() -> None:
    def height(name: str, frame: int) -> float:
        return at(frame, lambda: bpy.data.objects[name].location)[2]

    hopper()
    before, path = state(), str(FOLDER / "slow.blend")
    bpy.ops.ed.undo_push()
    retime(**SLOW[0])
    bpy.ops.ed.undo()
    assert state() == before
    bpy.ops.ed.redo()
    bpy.ops.wm.save_as_mainfile(filepath=path)
    bpy.ops.wm.open_mainfile(filepath=path)
    assert height("Hopper", 17) == 2
    retime(length="speed", speed=2)
    assert height("Hopper", 5) == 2
    bpy.ops.anim.taper_restore()
    assert state() == before

    bpy.ops.wm.read_homefile(use_empty=True)
    with bpy.data.libraries.load(path, link=True) as (_, linked):
        linked.actions, linked.objects = ["HopperHop"], ["Hopper"]
    obj = empty("Local")
    obj.animation_data_create().action = linked.actions[0]
    if LAYERED:
        obj.animation_data.action_slot = linked.actions[0].slots[0]
    assert height("Local", 17) == 2
    retime(**SLOW[0])
    assert height("Local", 33) == 2 and obj.animation_data.action.name == "HopperHop"
    assert curves(linked.actions[0])[0].keyframe_points[1].co.x == 17
    bpy.ops.anim.taper_restore()
    assert obj.animation_data.action == linked.actions[0]
    bpy.context.scene.collection.objects.link(linked.objects[0])
    select(linked.objects[0])
    refuses("is linked from a library", **SLOW[0])


CASES = (
    exports,
    every_kind_of_key,
    sparse_keys_stay_editable,
    further_keying,
    the_whole_object,
    only_shape_keys,
    every_slot,
    shared_actions,
    a_manual_range,
    cycles,
    modifiers_and_extrapolation,
    influence_and_nla_off,
    one_strip,
    several_strips,
    strips_that_fade_and_repeat,
    odd_names_rates_and_frames,
    a_transition,
    tweak_mode,
    drivers,
    the_strip_of_the_first_release,
    holds_and_markers,
    a_recipe,
    recipes_of_the_first_release,
    what_reads_the_clock,
    along_the_surface,
    loops_keep_turns_and_sparse_keys,
    travel_that_keys_cannot_change,
    a_walk_on_the_spot,
    a_renamed_bone,
    characters,
    undoing_saving_and_linking,
)

if __name__ == "__main__":
    judge(CASES)
