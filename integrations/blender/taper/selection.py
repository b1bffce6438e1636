"""Finds the animation that moves with the selected objects, and refuses what cannot."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

import bpy
from bpy.types import ID, Action, Context, NlaStrip, NlaTrack, Object

from .program import Failure


@dataclass(eq=False)
class Use:
    """An action as something's active one, or in one of its strips."""

    owner: ID
    plays: bool
    track: NlaTrack | None = None
    strip: NlaStrip | None = None

    @property
    def holder(self) -> Any:  # noqa: ANN401
        return self.strip or self.owner.animation_data

    @property
    def action(self) -> Action:
        return self.holder.action

    @property
    def slot(self) -> int:
        return getattr(self.holder, "action_slot_handle", 0)

    @property
    def label(self) -> str:
        return str(self.owner.name + (f" / {self.strip.name}" if self.strip else ""))

    @property
    def is_linked(self) -> bool:
        """Whether another file decides which action this is."""
        overridden = self.owner.override_library and self.track and self.track.is_override_data
        return bool(self.owner.library or overridden or self.holder.is_property_readonly("action"))

    def assign(self, action: Action) -> None:
        """Swaps the action for a copy of it, or for its original, keeping the slot."""
        slot = self.slot
        self.holder.action = action
        if hasattr(action, "slots"):
            self.holder.action_slot = next((s for s in action.slots if s.handle == slot), None)


def uses(owners: Iterable[ID]) -> list[Use]:
    found = []
    for owner in owners:
        data = owner.animation_data
        solo = data.use_nla and any(track.is_solo for track in data.nla_tracks)
        if data.action:
            found.append(Use(owner, not solo))
        for track in data.nla_tracks:
            plays = data.use_nla and (track.is_solo if solo else not track.mute)
            found += (Use(owner, plays, track, strip) for strip in track.strips if strip.action)
    return found


def parts(block: ID | None) -> Iterator[ID]:
    """Yields a data-block, and all that belongs to it and can be animated."""
    if block is None:
        return
    yield block
    inside = [getattr(block, name, None) for name in ("data", "shape_keys", "node_tree")]
    inside += (slot.material for slot in getattr(block, "material_slots", ()))
    inside += (system.settings for system in getattr(block, "particle_systems", ()))
    inside += (getattr(m, "node_group", None) for m in getattr(block, "modifiers", ()))
    inside += (getattr(node, "node_tree", None) for node in getattr(block, "nodes", ()))
    for part in inside:
        yield from parts(part)


def animated(blocks: Iterable[ID]) -> list[ID]:
    found = (part for block in blocks for part in parts(block))
    return list(dict.fromkeys(part for part in found if getattr(part, "animation_data", None)))


def objects(context: Context) -> list[Object]:
    """Returns the selected objects that play an action, the active one first, or else that."""
    active = context.active_object
    selected = sorted(context.selected_objects, key=lambda obj: bool(obj != active))
    for some in (selected, [active]):
        if found := [obj for obj in some if any(use.plays for use in uses(animated([obj])))]:
            return found
    return []


def users(action: Action) -> set[ID]:
    """Returns what uses an action, other than an editor or a retimed copy of it."""
    others = (bpy.types.Action, bpy.types.Screen, bpy.types.WindowManager, bpy.types.WorkSpace)
    found = bpy.data.user_map(subset=[action])[action]
    return {user for user in found if not isinstance(user, others)}


def owners(chosen: list[Object]) -> list[ID]:
    """Returns what is animated of some objects, and what plays other slots of their actions."""
    found = animated(chosen)
    slots = {(use.action, use.slot) for use in uses(found)}
    for owner in found:  # which grows
        for action in {use.action for use in uses([owner]) if use.plays}:
            if len(getattr(action, "slots", ())) < 2:
                continue
            for use in uses(animated(sorted(users(action), key=lambda user: str(user.name)))):
                apart = use.action == action and (action, use.slot) not in slots
                if apart and use.plays and use.owner not in found:
                    found.append(use.owner)
    return found


def check_editable(blocks: list[ID]) -> None:
    for use in uses(blocks):
        if use.owner.animation_data.use_tweak_mode:
            raise Failure(f'"{use.owner.name}" is in the NLA\'s tweak mode; leave that first')
        if use.plays and use.is_linked:
            raise Failure(
                f'"{use.label}" is linked from a library; '
                "make it local, or override it and give it an active action"
            )


def check_separate(context: Context, chosen: list[Object]) -> None:
    """Refuses animated data that another object has too."""
    own = {use.owner for use in uses(animated(chosen)) if use.plays}
    for obj in set(context.blend_data.objects) - set(chosen):
        if obj.users and (shared := [part for part in parts(obj) if part in own]):
            raise Failure(
                f'"{obj.name}" has the animated "{shared[0].name}" too, and would change with it; '
                "select it as well, or make that single-user"
            )


def check_drivers(blocks: list[ID]) -> None:
    """Refuses drivers that read the clock, which would keep their timing."""
    for owner in blocks:
        for curve in owner.animation_data.drivers:
            driver = curve.driver
            paths = [t.data_path for v in driver.variables for t in v.targets]
            scripted = driver.type == "SCRIPTED" and "frame" not in driver.variables
            text = " ".join([driver.expression if scripted else "", *paths])
            if not curve.mute and re.search(r'(?<!")\bframe(_current\w*|_float)?\b', text):
                raise Failure(
                    f'the driver of {curve.data_path} in "{owner.name}" reads the frame, so it '
                    "would keep its timing; drive it by a keyed property, bake it or mute it"
                )


def check_strips(blocks: list[ID]) -> None:
    """Refuses strips that hold no action of their own, but for transitions."""
    for owner in blocks:
        data = owner.animation_data
        for strip in (s for track in data.nla_tracks if not track.mute for s in track.strips):
            if data.use_nla and strip.type in ("META", "SOUND"):
                raise Failure(
                    f'"{strip.name}" in "{owner.name}" is a {strip.type.lower()} strip, which '
                    "cannot be retimed; take it apart, or mute its track"
                )
