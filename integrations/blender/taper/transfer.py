"""The entries of File > Export and File > Import."""

import json
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import ClassVar

import bpy
from bpy.props import BoolProperty, EnumProperty, FloatProperty, StringProperty
from bpy.types import Context, Menu, Operator
from bpy_extras.io_utils import ExportHelper, ImportHelper

from . import exporter, options, program, stillness

PROPERTIES = options.PROPERTIES | {
    "filepath": StringProperty(name="File Path", subtype="FILE_PATH", options=program.RELATIVE)
}
EXPORT_PROPERTIES = PROPERTIES | {
    "start_at_zero": BoolProperty(
        name="Start at First Key",
        description="Drop the empty frames before the animation, "
        "and those after it if the scene's range is baked",
        default=True,
    ),
    "use_selection": BoolProperty(name="Selected Objects"),
    "use_last_settings": BoolProperty(
        name="Last Export Settings",
        description="Use the settings of Blender's own export dialog, and not its defaults",
        default=True,
    ),
}


@contextmanager
def beside(path: Path) -> Iterator[Path]:
    """Lends a name that differs only in its ending, so an FBX's paths to textures hold."""
    lent = path.with_suffix(".taper-" + secrets.token_hex(4))
    try:
        yield lent
    finally:
        if lent.exists():
            lent.unlink()


def is_one_scene(glb: Path) -> bool:
    """Tells whether there are several clips, of which no two drive the same thing."""
    with glb.open("rb") as file:
        size = int.from_bytes(file.read(20)[12:16], "little")
        clips = json.loads(file.read(size)).get("animations", [])
    driven = [json.dumps(c["target"], sort_keys=True) for clip in clips for c in clip["channels"]]
    return len(clips) > 1 and len(set(driven)) == len(driven)


def export_plain(operator: Operator, context: Context, **own: str) -> None:
    """Runs Blender's own exporter."""
    last = exporter.last_settings(context, operator.exporter) if operator.use_last_settings else {}
    settings = last | own | {"use_selection": operator.use_selection}
    cut = stillness.cut(context, operator.exporter, settings)
    with cut if operator.start_at_zero else nullcontext():
        exporter.run(operator.exporter, **settings)


def draw_settings(operator: Operator, context: Context) -> None:
    layout = operator.layout
    layout.prop(operator, "start_at_zero")
    layout.separator()
    layout.prop(operator, "use_selection")
    layout.prop(operator, "use_last_settings")
    if not operator.use_last_settings:
        return
    try:
        last = exporter.last_settings(context, operator.exporter)
        lines = exporter.describe(operator.exporter, last) or ["All are at their defaults"]
    except program.Failure as failure:
        lines = [str(failure)]
    column = layout.box().column(align=True)
    for line in lines:
        column.label(text=line, translate=False)


class Export(Operator, ExportHelper):
    """Export glTF, with its animation retimed by Taper"""

    bl_idname = "export_scene.taper"
    bl_label = "Export Retimed glTF"
    filename_ext = ".glb"
    check_extension = None  # .gltf is as good
    exporter = "export_scene.gltf"

    __annotations__ = EXPORT_PROPERTIES | {
        "filter_glob": StringProperty(default="*.glb;*.gltf", options={"HIDDEN"}),
        "clips": EnumProperty(
            name="Clips",
            items=[
                ("auto", "Automatic", "As one scene, if no two clips drive the same thing"),
                ("together", "One Scene", "Keep all clips in step, by one time map"),
                ("each", "Each Alone", "Give each clip the whole timing"),
            ],
        ),
    }

    def draw(self, context: Context) -> None:
        options.draw(self.layout, self)
        self.layout.prop(self, "clips")
        draw_settings(self, context)

    def execute(self, context: Context) -> set[str]:
        return program.attempt(self, lambda: self.export(context))

    def export(self, context: Context) -> None:
        output = program.absolute(self.filepath)
        if output.suffix.lower() not in (".glb", ".gltf"):
            output = output.with_name(output.name + self.filename_ext)
        program.need(context)
        with TemporaryDirectory() as folder:
            # It has the output's name, for the rules of a recipe.
            plain = Path(folder, output.stem + ".glb")
            export_plain(self, context, filepath=str(plain), export_format="GLB")
            arguments = [str(plain), f"-o={output}", *options.flags(self)]
            if self.start_at_zero:
                arguments.append("--start-at-zero")
            if self.clips == "together" or (self.clips == "auto" and is_one_scene(plain)):
                try:
                    return program.retime(self, context, [*arguments, "--together"], folder)
                except program.Failure as failure:
                    # A recipe may time the clips apart.
                    if self.clips == "together" or "--together" not in str(failure):
                        raise
            return program.retime(self, context, arguments, folder)


class ExportFBX(Operator, ExportHelper):
    """Export FBX, with its animation retimed by Taper"""

    bl_idname = "export_scene.taper_fbx"
    bl_label = "Export Retimed FBX"
    filename_ext = ".fbx"
    exporter = "export_scene.fbx"

    __annotations__ = EXPORT_PROPERTIES | {
        "filter_glob": StringProperty(default="*.fbx", options={"HIDDEN"})
    }

    def draw(self, context: Context) -> None:
        options.draw(self.layout, self)
        draw_settings(self, context)

    def execute(self, context: Context) -> set[str]:
        return program.attempt(self, lambda: self.export(context))

    def export(self, context: Context) -> None:
        output = Path(bpy.path.ensure_ext(str(program.absolute(self.filepath)), self.filename_ext))
        program.need(context)
        with TemporaryDirectory() as folder, beside(output) as lent:
            try:
                output.parent.mkdir(parents=True, exist_ok=True)
                lent.touch()
            except OSError as error:
                raise program.Failure(f"{output} cannot be written: {error.strerror}") from error
            export_plain(self, context, filepath=str(lent))
            plain = shutil.move(str(lent), str(Path(folder, output.name)))
            program.retime(self, context, [plain, f"-o={output}", *options.flags(self)], folder)


class Import(Operator, ImportHelper):
    """Import BVH, FBX or glTF, with its animation retimed by Taper"""

    bl_idname = "import_scene.taper"
    bl_label = "Import Retimed"
    bl_options: ClassVar = {"UNDO"}

    __annotations__ = PROPERTIES | {
        "filter_glob": StringProperty(
            default="*.bvh;*.fbx;*.glb;*.gltf;*.vrm;*.vrma", options={"HIDDEN"}
        ),
        "bvh_scale": FloatProperty(
            name="BVH Scale", description="0.01 for centimetres", default=1, min=0.0001
        ),
    }

    def draw(self, context: Context) -> None:
        options.draw(self.layout, self)
        self.layout.prop(self, "bvh_scale")

    def execute(self, context: Context) -> set[str]:
        return program.attempt(self, lambda: self.load(context))

    def load(self, context: Context) -> None:
        source = program.absolute(self.filepath)
        kind = source.suffix.lower()
        with TemporaryDirectory() as folder:
            # As a GLB it holds its own images, which Blender then packs.
            retimed = str(
                Path(folder, source.stem + (kind if kind in (".bvh", ".fbx") else ".glb"))
            )
            arguments = [str(source), f"-o={retimed}", *options.flags(self)]
            if kind == ".fbx":
                # Blender joins an FBX's keys by lines, and gives the scene the file's rate.
                render = context.scene.render
                arguments.append(f"--fps={render.fps / render.fps_base:.5g}")
            program.retime(self, context, arguments, folder)
            if kind == ".bvh":
                scale = self.bvh_scale
                exporter.run(
                    "import_anim.bvh", filepath=retimed, use_fps_scale=True, global_scale=scale
                )
            elif kind == ".fbx":
                self.load_fbx(retimed, source)
            else:
                exporter.run("import_scene.gltf", filepath=retimed)

    def load_fbx(self, retimed: str, source: Path) -> None:
        # The newer importer reads text, but of a take with layers it keeps only the last.
        with open(retimed, "rb") as file:
            is_text = not file.read(32).startswith(b"Kaydara FBX Binary")
        newer = is_text and "fbx_import" in dir(bpy.ops.wm)
        importer = "wm.fbx_import" if newer else "import_scene.fbx"
        with beside(source) as lent:
            try:
                retimed = str(shutil.copyfile(retimed, lent))
            except OSError:
                text = f"{source.parent} cannot be written to, so textures in it may not be found"
                self.report({"WARNING"}, text)
            try:
                exporter.run(importer, filepath=retimed)
            except program.Failure as failure:
                raise program.Failure(str(failure).replace(retimed, str(source))) from failure


def export_entry(menu: Menu, context: Context) -> None:
    menu.layout.operator(Export.bl_idname, text="glTF, retimed")
    menu.layout.operator(ExportFBX.bl_idname, text="FBX, retimed")


def import_entry(menu: Menu, context: Context) -> None:
    menu.layout.operator(Import.bl_idname, text="BVH, FBX or glTF, retimed")
