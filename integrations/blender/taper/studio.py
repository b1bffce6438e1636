"""Opens the selection in taper studio, and retimes it by each recipe that is saved there.

The studio is a process of its own, which a timer looks in on, so Blender never waits for it.
"""

import os
import shutil
import subprocess
import tempfile
import textwrap
from pathlib import Path
from typing import ClassVar

import bpy
from bpy.types import Context, Object, Operator

from . import action, panel, program, selection

INTERVAL = 0.25
# The scene keeps the last recipe, and whose it is, under this key.
KEPT = "taper_studio"


class Session:
    """A running studio, and the objects that it shows."""

    def __init__(self, context: Context) -> None:
        self.program = program.need(context)
        self.scene = context.scene.name
        self.names = [obj.name for obj in selection.objects(context)]
        self.address, self.seen = "", (0, b"")
        # Blender clears its own temporary folder when it quits.
        self.folder = Path(tempfile.mkdtemp(prefix="taper-", dir=bpy.app.tempdir or None))
        self.recipe = self.folder / "saved.json"
        try:
            self.motion = action.write_selection(context, str(self.folder))
            chosen = context.scene.taper.recipe
            self.fresh = [f"--recipe={program.absolute(chosen)}"] if chosen else []
            kept = context.scene.get(KEPT, {})
            self.resumed = kept.get("objects") == self.key()
            if self.resumed:
                (self.folder / "earlier.json").write_text(kept["recipe"], encoding="utf-8")
            self.start()
        except BaseException:
            shutil.rmtree(self.folder, ignore_errors=True)
            raise

    def key(self) -> str:
        return "\n".join(sorted(self.names))

    def start(self) -> None:
        command = [self.program, "studio", str(self.motion), "--no-browser"]
        command += [f"-o={self.folder / 'out' / self.motion.stem}.fbx"]
        command += [f"--recipe-out={self.recipe}"]
        command += [f"--recipe={self.folder / 'earlier.json'}"] if self.resumed else self.fresh
        # Files, unlike pipes, never block either side. The pipe ends the studio if Blender crashes.
        with (self.folder / "stdout").open("wb") as out, (self.folder / "stderr").open("wb") as err:
            try:
                self.process = subprocess.Popen(
                    command,
                    stdin=subprocess.PIPE,
                    stdout=out,
                    stderr=err,
                    env=os.environ | {"TAPER_STUDIO_ENDS_WITH_STDIN": "1"},
                    creationflags=program.NO_WINDOW,
                )
            except OSError as error:
                raise program.Failure(f"{self.program} cannot be run: {error.strerror}") from error

    def stop(self) -> None:
        self.process.kill()
        self.process.communicate()

    def said(self, stream: str) -> str:
        return (self.folder / stream).read_text(encoding="utf-8", errors="replace")

    def look(self) -> None:
        """Acts on what the studio has done since the last look."""
        ended = self.process.poll() is not None
        if not self.address and (said := self.said("stdout")).endswith("\n"):
            self.address = said.strip()
            bpy.ops.wm.url_open(url=self.address)
            tell("Save in the studio to retime here")
        if self.recipe.exists() and not is_busy():
            saved = self.recipe.stat().st_mtime_ns, self.recipe.read_bytes()
            if saved != self.seen:
                self.seen = saved
                self.apply()
        if ended and self.resumed and not self.address:  # the recipe no longer fits the motion
            self.stop()
            self.resumed = False
            self.start()
        elif ended:
            reason = "\n".join(program.lines(self.said("stderr"), str(self.folder)))
            raise program.Failure("The studio has ended" if self.address else reason)

    def apply(self) -> None:
        windows = bpy.context.window_manager.windows
        window = next((w for w in windows if w.scene.name == self.scene), None)
        try:
            with bpy.context.temp_override(**({"window": window} if window else {})):
                bpy.ops.anim.taper_studio_apply("EXEC_DEFAULT", True)
        except RuntimeError as error:
            tell("Not applied. " + str(error).removeprefix("Error: ").strip(), failed=True)

    def objects(self, context: Context) -> list[Object]:
        """Returns the objects that were opened, whatever is selected now."""
        if context.scene.name != self.scene:
            raise program.Failure(f'Go back to the scene "{self.scene}", and save again')
        for name in self.names:
            obj = context.scene.objects.get(name)
            if obj is None:
                raise program.Failure(f'"{name}" is gone or renamed; bring it back and save again')
            if not any(use.plays for use in selection.uses(selection.animated([obj]))):
                raise program.Failure(f'"{name}" no longer plays an action')
        return [context.scene.objects[name] for name in self.names]


session: Session | None = None
# What the panel says, and whether that is a failure.
status = "", False


def tell(text: str, failed: bool = False) -> None:
    global status
    status = text, failed
    for window in bpy.context.window_manager.windows:
        for area in window.screen.areas:
            area.tag_redraw()


def is_busy() -> bool:
    """Tells whether a render or a drag is using the keys."""
    windows = bpy.context.window_manager.windows
    running = [op for w in windows for op in getattr(w, "modal_operators", ())]  # since 4.2
    dragging = any(op.bl_idname.startswith(("TRANSFORM_", "GRAPH_", "POSE_")) for op in running)
    return dragging or bool(bpy.app.is_job_running("RENDER"))


def watch() -> float | None:
    if session:
        try:
            session.look()
        except (program.Failure, OSError) as failure:
            close()
            tell(str(failure), failed=True)
    return INTERVAL if session else None


@bpy.app.handlers.persistent  # type: ignore[misc]
def close(*_: object) -> None:
    """Ends the studio. Loading another file does so too."""
    global session, status
    if session:
        session.stop()
        shutil.rmtree(session.folder, ignore_errors=True)
    session, status = None, ("", False)


def register() -> None:
    bpy.app.handlers.load_pre.append(close)


def unregister() -> None:
    close()
    bpy.app.handlers.load_pre.remove(close)
    if bpy.app.timers.is_registered(watch):
        bpy.app.timers.unregister(watch)


class Open(Operator):
    """Shape the selection's timing in the browser. Each Save there retimes it here"""

    bl_idname = "anim.taper_studio"
    bl_label = "Open in Studio"

    @classmethod
    def poll(cls, context: Context) -> bool:
        return session is None and bool(action.Retime.poll(context))

    def execute(self, context: Context) -> set[str]:
        return program.attempt(self, lambda: self.open(context))

    def open(self, context: Context) -> None:
        global session
        session = Session(context)
        tell("The studio is starting")
        if not bpy.app.timers.is_registered(watch):
            bpy.app.timers.register(watch, first_interval=INTERVAL)


class Apply(Operator):
    """Retime the objects that are open in the studio by what was last saved there"""

    bl_idname = "anim.taper_studio_apply"
    bl_label = "Retime from Studio"
    bl_options: ClassVar = {"UNDO", "INTERNAL"}

    def execute(self, context: Context) -> set[str]:
        return program.attempt(self, lambda: self.apply(context))

    def apply(self, context: Context) -> None:
        if session is None:
            raise program.Failure("The studio is not open")
        said = program.Warnings()  # Blender shows no reports when a timer runs an operator
        flags = [f"--recipe={session.recipe}"]
        action.retime_selection(said, context, flags, session.objects(context))
        context.scene[KEPT] = {"objects": session.key(), "recipe": session.seen[1].decode()}
        warnings = ("Warning: " + line for line in said.lines)
        tell(". ".join(["The last Save was applied", *warnings]))


class Close(Operator):
    """End the studio. What was saved there stays applied"""

    bl_idname = "anim.taper_studio_close"
    bl_label = "Close Studio"

    def execute(self, context: Context) -> set[str]:
        close()
        return {"FINISHED"}


class Panel(bpy.types.Panel):
    bl_idname = "VIEW3D_PT_taper_studio"
    bl_parent_id = panel.Panel.bl_idname
    bl_label = "Studio"
    bl_space_type = "VIEW_3D"
    bl_region_type = "UI"

    def draw(self, context: Context) -> None:
        text, failed = status
        column = self.layout.column(align=True)
        column.alert = failed
        letters = context.region.width / context.preferences.system.ui_scale / 7.5
        for line in textwrap.wrap(text, max(int(letters), 12)):
            column.label(text=line, translate=False)
        if session is None:
            self.layout.operator(Open.bl_idname)
            return
        buttons = self.layout.column(align=True)
        if session.address:
            buttons.operator("wm.url_open", text="Show Page").url = session.address
        buttons.operator(Close.bl_idname)
