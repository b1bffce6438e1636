"""Saves in the studio that the add-on opens with its own program. Run by installed.py.

Without a window Blender runs no timers, so this calls the add-on's.
"""

import json
import os
import sys
import time
import urllib.request
import webbrowser
from collections.abc import Callable
from unittest import mock

import bpy
from addon_scene import FOLDER, clear, export_plain, refusal, riser
from installed import PACKAGE

studio = sys.modules[PACKAGE].studio


def wait(done: Callable[[], object]) -> None:
    deadline = time.monotonic() + 120
    while not done():
        assert bpy.app.timers.is_registered(studio.watch)
        assert studio.watch() or done(), studio.status
        assert time.monotonic() < deadline, studio.status
        time.sleep(0.02)


def open_studio() -> str:
    """Returns the address that a browser is sent to."""
    with mock.patch.object(webbrowser, "open") as browser:
        bpy.ops.anim.taper_studio()
        wait(lambda: browser.called)
    return str(browser.call_args.args[0])


def ask(address: str, route: str, request: object) -> str:
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with opener.open(f"{address}api/{route}", json.dumps(request).encode()) as answer:
        return str(answer.read().decode())


def save(address: str, **members: object) -> str:
    """Presses Save, and returns what the panel then says."""
    ask(address, "save", {"state": {"file": {}, "clips": [members]}})
    studio.watch()
    return str(studio.status[0])


def main() -> None:
    found: dict[str, str] = {}
    os.environ["PATH"] = ""
    clear()
    other, late = riser("Other", 0), riser("Late", 24)
    address = open_studio()
    session = studio.session
    found["meshes"] = str(session.motion.read_text().count("Vertices: *24"))

    late.select_set(False)
    other.select_set(True)
    bpy.context.view_layer.objects.active = other
    found["warned"] = save(address, speed=0.1)
    late.name = "Renamed"
    found["renamed"] = save(address, speed=8)
    late.name = "Late"
    found["saved"] = save(address, duration="1s", ease="quad-in")
    export_plain("studio.glb")
    bpy.ops.anim.taper_studio_close()
    found["closed"] = f"{session.process.poll() is not None} {session.folder.exists()}"

    other.select_set(False)
    late.select_set(True)
    bpy.context.view_layer.objects.active = late
    found["resumed"] = ask(open_studio(), "session", {})
    studio.session.process.stdin.close()  # as when Blender crashes
    found["orphan"] = str(studio.session.process.wait(120))
    studio.watch()
    found["ended"] = studio.status[0]

    bpy.context.scene["taper_studio"]["recipe"] = '{"version": 1, "trim": "9s:"}'
    open_studio()  # afresh, as that does not fit
    session = studio.session
    bpy.ops.wm.read_homefile(use_empty=True)
    found["loaded"] = str(session.process.poll() is not None)

    riser("Late", 24)
    preferences = bpy.context.preferences.addons[PACKAGE].preferences
    preferences.program = str(FOLDER / "absent")
    found["preferred"] = refusal(bpy.ops.anim.taper_studio)
    preferences.program = ""
    open_studio()
    session = studio.session
    bpy.ops.preferences.addon_disable(module=PACKAGE)
    found["disabled"] = str(session.process.poll() is not None)
    (FOLDER / "found.json").write_text(json.dumps(found))


main()
