"""Installs the add-on from its ZIP, and runs a judge, in Blender or in its Python module.

Run with this folder on PYTHONPATH, and after "--": ADDON.zip JUDGE.py TAPER TESTDATA FOLDER
The judge finds the last three at the end of sys.argv, and the add-on's package in PACKAGE.
"""

import os
import runpy
import sys

import bpy
from armatures import mend_importers

IS_EXTENSION = bpy.app.version >= (4, 2, 0)
PACKAGE = "bl_ext.user_default.taper" if IS_EXTENSION else "taper"


def main() -> None:
    archive, judge, taper = sys.argv[-5:-2]
    if IS_EXTENSION:
        bpy.ops.extensions.package_install_files(
            filepath=archive, repo="user_default", enable_on_install=True
        )
    else:
        mend_importers()
        bpy.ops.preferences.addon_install(filepath=archive)
        bpy.ops.preferences.addon_enable(module=PACKAGE)
    bpy.context.preferences.addons[PACKAGE].preferences.program = taper
    runpy.run_path(judge, run_name="__main__")
    if not bpy.app.binary_path:
        os._exit(
            0
        )  # bpy 4.2.0 crashes on leaving after any glTF export, with or without the add-on


if __name__ == "__main__":
    main()
