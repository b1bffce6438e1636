"""Finds the taper program and runs it."""

import contextlib
import os
import shutil
import subprocess
from collections.abc import Callable
from pathlib import Path

import bpy
from bpy.props import StringProperty
from bpy.types import AddonPreferences, Context, Operator

PACKAGE = __package__ or ""
BUNDLED = Path(__file__).with_name("bin") / ("taper.exe" if os.name == "nt" else "taper")
NO_WINDOW = getattr(subprocess, "CREATE_NO_WINDOW", 0)
# Since Blender 4.5, a property must say that its path may start with //.
RELATIVE = {"PATH_SUPPORTS_BLEND_RELATIVE"} if bpy.app.version >= (4, 5, 0) else set()


class Failure(Exception):
    """Something to tell the user, after which the operator is cancelled."""


class Preferences(AddonPreferences):
    bl_idname = PACKAGE

    __annotations__ = {
        "program": StringProperty(
            name="Taper program",
            description="Where taper is. Leave empty for the add-on's own, or that on the PATH",
            subtype="FILE_PATH",
            options=RELATIVE,
        )
    }

    def draw(self, context: Context) -> None:
        self.layout.prop(self, "program")
        if found := locate(context):
            self.layout.label(text=f"Using {found}", icon="CHECKMARK")
        else:
            self.layout.label(text="Taper was not found", icon="ERROR")


def locate(context: Context) -> str | None:
    """Returns the program of the preferences, or else the add-on's own, or that on the PATH."""
    if chosen := context.preferences.addons[PACKAGE].preferences.program:
        return shutil.which(str(bpy.path.abspath(chosen)))
    if not os.access(BUNDLED, os.X_OK):
        with contextlib.suppress(OSError):  # there may be none
            BUNDLED.chmod(0o755)  # Blender unzips without permissions
    return shutil.which(str(BUNDLED)) or shutil.which("taper")


def need(context: Context) -> str:
    if program := locate(context):
        return program
    if chosen := context.preferences.addons[PACKAGE].preferences.program:
        raise Failure(f"Taper was not found at {chosen}; correct that in the add-on's preferences")
    raise Failure("Taper was not found; put it on the PATH, or in the add-on's preferences")


def absolute(path: str) -> Path:
    """Returns where a path leads. One that starts with // starts beside the .blend."""
    if path.startswith("//") and not bpy.data.filepath:
        raise Failure(f"{path} is relative to the .blend, which has not been saved")
    return Path(os.path.abspath(bpy.path.abspath(path)))


def lines(text: str, folder: str) -> list[str]:
    """Returns Taper's messages without a temporary folder's name."""
    return text.replace(folder + "/", "").replace(folder + "\\", "").splitlines()


def retime(operator: Operator, context: Context, arguments: list[str], folder: str) -> None:
    """Runs taper retime, and reports its messages."""
    program = need(context)
    try:
        done = subprocess.run(
            [program, "retime", *arguments],
            stdin=subprocess.DEVNULL,
            capture_output=True,
            encoding="utf-8",
            errors="replace",
            creationflags=NO_WINDOW,
        )
    except OSError as error:
        raise Failure(f"{program} cannot be run: {error.strerror}") from error
    if done.returncode != 0:
        reason = "\n".join(lines(done.stderr, folder))
        raise Failure(reason or f"taper ended with {done.returncode}")
    for line in lines(done.stdout, folder):
        operator.report({"INFO"}, line)
    for line in lines(done.stderr, folder):
        operator.report({"WARNING"}, line)


class Warnings:
    """Takes an operator's reports, and keeps the warnings."""

    def __init__(self) -> None:
        self.lines: list[str] = []

    def report(self, kinds: set[str], text: str) -> None:
        if "WARNING" in kinds:
            self.lines.append(text)


def attempt(operator: Operator, work: Callable[[], None]) -> set[str]:
    """Does an operator's work, and returns what its execute should."""
    try:
        work()
    except Failure as failure:
        operator.report({"ERROR"}, str(failure))
        return {"CANCELLED"}
    return {"FINISHED"}
