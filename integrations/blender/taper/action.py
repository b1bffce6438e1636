"""Retimes the selected objects by giving their actions new keys, and restores them."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import ClassVar

from bpy.types import ID, Context, Object, Operator

from . import options, originals, program, selection
from .job import Job
from .originals import Change
from .program import Failure


def chosen_owners(context: Context) -> list[ID]:
    return selection.animated(selection.objects(context))


def is_retimed(owners: list[ID]) -> bool:
    return bool(originals.retimed(owners)) or any(map(originals.time_track, owners))


def is_editable(operator: type[Operator], owners: list[ID]) -> bool:
    if any(owner.animation_data.use_tweak_mode for owner in owners):
        operator.poll_message_set("Leave the NLA's tweak mode first")
        return False
    if not owners:
        operator.poll_message_set("Select an object with an action; of a character, its armature")
    return bool(owners)


@contextmanager
def rewound(context: Context, owners: list[ID], operator: Operator | None) -> Iterator[Change]:
    """Gives data-blocks their original timing. What is then done to them stays, unless it
    fails or there is no operator to do it."""
    selection.check_editable(owners)
    scene, change = context.scene, Change(owners)
    frame, subframe, done = scene.frame_current, scene.frame_subframe, False
    try:
        change.rewind()
        yield change
        done = operator is not None
    finally:
        if done and operator:
            change.commit()
            for warning in change.warnings:
                operator.report({"WARNING"}, warning)
        else:
            change.roll_back()
        scene.frame_set(frame, subframe=subframe)


@contextmanager
def selected_job(
    context: Context, operator: Operator | None, objects: list[Object] | None = None
) -> Iterator[tuple[Job, Change]]:
    objects = objects or selection.objects(context)
    if not objects:
        raise Failure("Select an object with an action")
    owners = selection.owners(objects)
    selection.check_separate(context, objects)
    selection.check_drivers(owners)
    selection.check_strips(owners)
    if edited := originals.edited(owners):
        raise Failure(
            f'"{edited[0]}" has been edited since it was retimed; press Keep Timing to go on '
            "from it as it is, or Restore Timing to go back to the original"
        )
    name = next(use.action.name for use in selection.uses(owners) if use.plays)
    with rewound(context, owners, operator) as change:
        yield Job(context, owners, objects, name), change


def write_selection(context: Context, folder: str | Path) -> Path:
    """Writes the file that is timed: the selection as it first was, from its first frame."""
    with selected_job(context, None) as (job, _):
        return job.write(folder)


def retime_selection(
    operator: Operator, context: Context, flags: list[str], objects: list[Object] | None = None
) -> None:
    """Retimes the selection, or other objects, from the original by flags of taper retime."""
    with selected_job(context, operator, objects) as (job, change):
        job.retime(operator, dict.fromkeys(flags, ""), change)


class Retime(Operator):
    """Give the selected objects new keys, timed by Taper. The original is kept"""

    bl_idname = "anim.taper_retime"
    bl_label = "Retime Action"
    bl_options: ClassVar = {"REGISTER", "UNDO"}

    @classmethod
    def poll(cls, context: Context) -> bool:
        return is_editable(cls, chosen_owners(context))

    def execute(self, context: Context) -> set[str]:
        return program.attempt(self, lambda: self.retime(context))

    def retime(self, context: Context) -> None:
        scene = context.scene
        with selected_job(context, self) as (job, change):
            active = [layer.action for layer in job.layers if not layer.place]
            flags = options.action_flags(scene, active, job.first, job.last)
            job.retime(self, flags, change)


class Restore(Operator):
    """Bring back the original actions of the selected objects"""

    bl_idname = "anim.taper_restore"
    bl_label = "Restore Timing"
    bl_options: ClassVar = {"REGISTER", "UNDO"}

    @classmethod
    def poll(cls, context: Context) -> bool:
        owners = chosen_owners(context)
        return is_editable(cls, owners) and is_retimed(owners)

    def execute(self, context: Context) -> set[str]:
        def restore() -> None:
            with rewound(context, selection.owners(selection.objects(context)), self):
                pass

        return program.attempt(self, restore)


class Keep(Operator):
    """Drop the original actions, so that the next retime starts from the keys as they are now"""

    bl_idname = "anim.taper_keep"
    bl_label = "Keep Timing"
    bl_options: ClassVar = {"REGISTER", "UNDO"}

    @classmethod
    def poll(cls, context: Context) -> bool:
        return bool(originals.retimed(chosen_owners(context)))

    def execute(self, context: Context) -> set[str]:
        for action in originals.retimed(chosen_owners(context)):
            originals.forget(action)
        return {"FINISHED"}
