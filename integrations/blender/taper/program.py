"""Finds the taper program and runs it."""

import shutil
import subprocess
from collections.abc import Callable

import bpy
from bpy.props import StringProperty
from bpy.types import AddonPreferences, Context, Operator

PACKAGE = __package__ or ""


class Failure(Exception):
    """Something to tell the user, after which the operator is cancelled."""


class Preferences(AddonPreferences):
    bl_idname = PACKAGE

    __annotations__ = {
        "program": StringProperty(
            name="Taper program",
            description="Where taper is. Leave empty to look for it on the PATH",
            subtype="FILE_PATH",
        )
    }

    def draw(self, context: Context) -> None:
        self.layout.prop(self, "program")
        if found := locate(context):
            self.layout.label(text=f"Using {found}", icon="CHECKMARK")
        else:
            self.layout.label(text="Taper was not found", icon="ERROR")


def locate(context: Context) -> str | None:
    chosen: str = context.preferences.addons[PACKAGE].preferences.program
    return shutil.which(str(bpy.path.abspath(chosen)) if chosen else "taper")


def retime(operator: Operator, context: Context, arguments: list[str], folder: str) -> None:
    """Runs taper retime, and reports its messages without a temporary folder's name."""
    program = locate(context)
    if program is None:
        raise Failure("Taper was not found; put it on the PATH, or in the add-on's preferences")
    try:
        done = subprocess.run(
            [program, "retime", *arguments],
            stdin=subprocess.DEVNULL,
            capture_output=True,
            encoding="utf-8",
            errors="replace",
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
    except OSError as error:
        raise Failure(f"{program} cannot be run: {error.strerror}") from error

    def lines(text: str) -> list[str]:
        return text.replace(folder + "/", "").replace(folder + "\\", "").splitlines()

    if done.returncode != 0:
        raise Failure("\n".join(lines(done.stderr)) or f"taper ended with {done.returncode}")
    for line in lines(done.stdout):
        operator.report({"INFO"}, line)
    for line in lines(done.stderr):
        operator.report({"WARNING"}, line)


def attempt(operator: Operator, work: Callable[[], None]) -> set[str]:
    """Does an operator's work, and returns what its execute should."""
    try:
        work()
    except Failure as failure:
        operator.report({"ERROR"}, str(failure))
        return {"CANCELLED"}
    return {"FINISHED"}
