"""The entries of File > Export and File > Import."""

import os
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import ClassVar

import bpy
from bpy.props import BoolProperty, FloatProperty, StringProperty
from bpy.types import Context, Menu, Operator
from bpy_extras.io_utils import ExportHelper, ImportHelper

from . import options, program


def check(outcome: set[str], what: str) -> None:
    if "FINISHED" not in outcome:
        raise program.Failure(f"Blender's {what} did not finish")


class Export(Operator, ExportHelper):
    """Export glTF, with its animation retimed by Taper"""

    bl_idname = "export_scene.taper"
    bl_label = "Export Retimed glTF"
    filename_ext = ".glb"
    check_extension = None  # .gltf is as good

    __annotations__ = options.PROPERTIES | {
        "filter_glob": StringProperty(default="*.glb;*.gltf", options={"HIDDEN"}),
        "use_selection": BoolProperty(name="Selected Objects"),
    }

    def draw(self, context: Context) -> None:
        options.draw(self.layout, self)
        self.layout.prop(self, "use_selection")

    def execute(self, context: Context) -> set[str]:
        return program.attempt(self, lambda: self.export(context))

    def export(self, context: Context) -> None:
        output = Path(os.path.abspath(self.filepath))
        if output.suffix.lower() not in (".glb", ".gltf"):
            output = output.with_name(output.name + self.filename_ext)
        with TemporaryDirectory() as folder:
            # It has the output's name, for the rules of a recipe.
            plain = str(Path(folder, output.stem + ".glb"))
            outcome = bpy.ops.export_scene.gltf(
                filepath=plain, export_format="GLB", use_selection=self.use_selection
            )
            check(outcome, "glTF exporter")
            program.retime(self, context, [plain, f"-o={output}", *options.flags(self)], folder)


class Import(Operator, ImportHelper):
    """Import BVH or glTF, with its animation retimed by Taper"""

    bl_idname = "import_scene.taper"
    bl_label = "Import Retimed"
    bl_options: ClassVar = {"UNDO"}

    __annotations__ = options.PROPERTIES | {
        "filter_glob": StringProperty(
            default="*.bvh;*.glb;*.gltf;*.vrm;*.vrma", options={"HIDDEN"}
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
        source = Path(os.path.abspath(self.filepath))
        is_bvh = source.suffix.lower() == ".bvh"
        with TemporaryDirectory() as folder:
            # As a GLB it holds its own images, which Blender then packs.
            retimed = str(Path(folder, source.stem + (".bvh" if is_bvh else ".glb")))
            arguments = [str(source), f"-o={retimed}", *options.flags(self)]
            program.retime(self, context, arguments, folder)
            if is_bvh:
                outcome = bpy.ops.import_anim.bvh(
                    filepath=retimed, use_fps_scale=True, global_scale=self.bvh_scale
                )
            else:
                outcome = bpy.ops.import_scene.gltf(filepath=retimed)
            check(outcome, "importer")


def export_entry(menu: Menu, context: Context) -> None:
    menu.layout.operator(Export.bl_idname, text="glTF, retimed")


def import_entry(menu: Menu, context: Context) -> None:
    menu.layout.operator(Import.bl_idname, text="BVH or glTF, retimed")
