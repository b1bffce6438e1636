"""Keeps the original of each retimed action, and brings it back.

A retimed action points to its original. Blender's exporters take every action whose
curves fit an object, in use or not, so an original that nothing plays is put away:
its curves get paths that fit nothing, and its name a dot, which hides it from lists.
"""

import hashlib
import json
import math
from itertools import chain, count
from typing import Any

import bpy
from bpy.types import ID, Action, FCurve, FModifier, NlaTrack

from . import curves, keys, selection, strips

# The custom property with the original and a note. The note is in bytes, which keeps
# the whole property out of a glTF's extras.
RECORD = "taper"
AWAY = "taper_original."


def original_of(action: Action) -> Action | None:
    record = None if action.library or action.override_library else action.get(RECORD)
    found = record.get("original") if record and hasattr(record, "get") else None
    return found if isinstance(found, Action) else None


def note_of(action: Action) -> dict[str, Any]:
    return dict(json.loads(action[RECORD]["note"]))


def time_track(owner: ID) -> NlaTrack | None:
    """Returns the track in which the first release of the add-on left a retimed action."""
    data = owner.animation_data
    tracks = [t for t in data.nla_tracks if t.name.startswith("Taper") and len(t.strips) == 1]
    tracks = [t for t in tracks if t.strips[0].use_animated_time and t.strips[0].action]
    return tracks[-1] if tracks and not data.action else None


def retimed(owners: list[ID]) -> list[Action]:
    """Returns the retimed actions that some data-blocks play."""
    actions = [use.action for use in selection.uses(owners) if use.plays]
    return list(dict.fromkeys(action for action in actions if original_of(action)))


def fingerprint(action: Action) -> str:
    def settings(modifier: FModifier) -> list[object]:
        kinds = [p for p in modifier.bl_rna.properties if p.type in ("FLOAT", "INT", "ENUM")]
        return [getattr(modifier, p.identifier) for p in kinds if not getattr(p, "is_array", False)]

    def of(curve: FCurve) -> str:
        handles = keys.numbers(curve, "handle_left") + keys.numbers(curve, "handle_right")
        joins = [point.interpolation for point in curve.keyframe_points]
        shaped = [round(x, 3) for x in handles] if "BEZIER" in joins else []
        modifiers = [settings(modifier) for modifier in curve.modifiers]
        return repr((keys.numbers(curve, "co"), shaped, joins, modifiers, curve.extrapolation))

    markers = [(marker.name, marker.frame) for marker in action.pose_markers]
    whole = sorted(map(of, curves.of(action))), markers, curves.frame_range(action)
    return hashlib.sha256(repr(whole).encode()).hexdigest()


def is_edited(action: Action) -> bool:
    return bool(fingerprint(action) != note_of(action)["keys"])


def edited(owners: list[ID]) -> list[str]:
    """Returns the names of the retimed actions and strips that have been changed by hand."""
    found = [action.name for action in retimed(owners) if is_edited(action)]
    for use in selection.uses(owners):
        if use.plays and use.strip and original_of(use.action):
            laid = note_of(use.action)["laid"].get(use.label)
            if laid and math.dist(laid, strips.outline(use.strip)) > 1e-3:
                found.append(use.label)
    return found


def source_frame(owners: list[ID], frame: int) -> int:
    """Returns the frame of the original that shows on a frame of the scene."""
    for action in retimed(owners):
        first, *sources = note_of(action)["sources"]
        return int(sources[min(max(frame - first, 0), len(sources) - 1)])
    return frame


def is_away(action: Action) -> bool:
    return any(curve.data_path.startswith(AWAY) for curve in curves.of(action))


def put_away(action: Action) -> None:
    for curve in curves.of(action):
        curve.data_path = AWAY + curve.data_path.removeprefix(AWAY)


def bring_out(action: Action, copy: Action) -> None:
    """Undoes put_away, following any bone or shape key that was renamed in the meantime."""
    then, now = note_of(copy)["paths"], [curve.data_path for curve in curves.of(copy)]
    gone, new = set(then) - set(now), set(now) - set(then)
    renamed = {a: b for a, b in zip(then, now, strict=False) if a in gone and b in new}
    for curve in curves.of(action):
        path = curve.data_path.removeprefix(AWAY)
        curve.data_path, curve.is_valid = renamed.get(path, path), True


def free_name(name: str, action: Action) -> str:
    """Numbers a name that another action has. Some versions of Blender would rename that one."""
    taken = {other.name for other in bpy.data.actions if other != action and not other.library}
    stem = name.encode()[:59].decode(errors="ignore")
    names = chain([name] if len(name.encode()) < 64 else [], (f"{stem}.{n:03}" for n in count(1)))
    return next(free for free in names if free not in taken)


def succeed(old: Action, new: Action, name: str) -> None:
    """Gives one action the standing of another, which gets a new name."""
    title, kept, old.name = old.name, old.use_fake_user, name
    if asset := old.asset_data:
        new.asset_mark()
        for field in ("catalog_id", "description", "author", "copyright", "license"):
            if hasattr(asset, field):
                setattr(new.asset_data, field, getattr(asset, field))
        for tag in asset.tags:
            new.asset_data.tags.new(tag.name, skip_if_exists=True)
        old.asset_clear()
    new.name, new.use_fake_user, old.use_fake_user = title, kept, False


def forget(action: Action) -> None:
    """Makes a retimed action an original itself."""
    original = original_of(action)
    del action[RECORD]
    if (
        original
        and is_away(original)
        and not any(original_of(a) == original for a in bpy.data.actions)
    ):
        bpy.data.actions.remove(original)


class Change:
    """Takes data-blocks back to their original timing and on to a new one, or does neither."""

    def __init__(self, owners: list[ID]) -> None:
        self.earlier = retimed(owners)
        self.tracks = {owner: track for owner in owners if (track := time_track(owner))}
        self.before = [
            (use, use.action, use.strip and strips.place_of(use.strip))
            for use in selection.uses(owners)
        ]
        self.brought_out: list[Action] = []
        # For each retimed copy: its original, and a note: the places of its strips
        # before and as they were laid, the properties that had no curve, and the frames that show.
        self.originals: dict[Action, Action] = {}
        self.notes: dict[Action, dict[str, Any]] = {}
        self.warnings: list[str] = []

    def rewind(self) -> None:
        for owner, track in self.tracks.items():
            data, strip = owner.animation_data, track.strips[0]
            data.action, track.mute = strip.action, True
            if getattr(strip, "action_slot", None):
                data.action_slot = strip.action_slot
        places = []
        for use, action, place in self.before:
            if action not in self.earlier or not (original := original_of(action)):
                continue
            if is_away(original):
                bring_out(original, action)
                self.brought_out.append(original)
            use.assign(original)
            note = note_of(action)
            for slot, path, index, value in note["unkeyed"]:
                if slot == use.slot:
                    use.owner.path_resolve(path)[index] = value
            if use.strip and place:
                # A strip that was made or renamed since then plays the whole of the original.
                whole = strips.spanning(place, place["frame_start"], *curves.frame_range(original))
                named = [
                    p for name, p in note["places"].items() if name.endswith(f" / {use.strip.name}")
                ]
                places.append((use, note["places"].get(use.label) or [*named, whole][0]))
        strips.put(places)

    def copy(self, original: Action) -> Action:
        copy = original.copy()
        copy.use_fake_user = False
        self.originals[copy], self.notes[copy] = original, {"places": {}, "laid": {}, "unkeyed": []}
        return copy

    def roll_back(self) -> None:
        changed = [(use, action) for use, action, _ in self.before if use.action != action]
        for use, action in changed:
            use.assign(action)
        for owner, track in self.tracks.items():
            owner.animation_data.action, track.mute = None, False
        for original in self.brought_out:
            put_away(original)
        bpy.data.batch_remove(list(self.originals))
        strips.put([(use, place) for use, _, place in self.before if place])

    def commit(self) -> None:
        for owner, track in self.tracks.items():
            owner.animation_data.nla_tracks.remove(track)
        for action in self.earlier:
            self.retire(action)
        names = {original: original.name for original in self.originals.values()}
        for copy, original in self.originals.items():
            note, name = self.notes[copy], names[original]
            linked, used = original.library or original.override_library, selection.users(original)
            note["heir"] = not (linked or used or is_away(original))
            if note["heir"]:
                succeed(original, copy, free_name(f".{name} (original)", original))
                put_away(original)
            else:
                copy.name = free_name(name, copy)
            if used and not linked:
                self.warnings.append(
                    f'"{name}" is used elsewhere too, and stays as it is there; '
                    f'the retimed action is "{copy.name}"'
                )
            paths = [curve.data_path for curve in curves.of(copy)]
            note |= {"keys": fingerprint(copy), "paths": paths}
            copy[RECORD] = {"original": original, "note": json.dumps(note).encode()}

    def retire(self, action: Action) -> None:
        """Hands the name of a retimed action back to its original, unless it is still in use."""
        original, name = action[RECORD]["original"], action.name
        if not selection.users(action):
            if note_of(action)["heir"]:
                succeed(action, original, free_name(f"{name} (edited)", action))
            if is_edited(action):
                forget(action)
                action.use_fake_user = True
                self.warnings.append(f'the keys that were edited are kept as "{action.name}"')
            else:
                bpy.data.actions.remove(action)
        if original in self.brought_out and original.name.startswith("."):
            original.name = free_name(name, original)
