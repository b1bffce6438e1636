"""Runs Blender's own exporters and importers, and finds the settings that were last used."""

from typing import Any

import bpy
from bpy.types import Context, Property

from . import program

# These say where files go, or belong to the dialog.
OWN = (
    "rna_type",
    "filepath",
    "check_existing",
    "filter_glob",
    "ui_tab",
    "will_save_settings",
    "use_selection",
    "export_format",
    "export_keep_originals",
    "export_texture_dir",
    "export_use_gltfpack",
    "batch_mode",
)


def find(name: str) -> Any:  # noqa: ANN401
    """Returns an operator, such as export_scene.gltf."""
    group, _, own = name.partition(".")
    if own not in dir(getattr(bpy.ops, group)):
        raise program.Failure(f"Blender has no {name}; enable its add-on in the preferences")
    return getattr(getattr(bpy.ops, group), own)


def run(name: str, **settings: object) -> None:
    operator = find(name)
    try:
        outcome = operator(**settings)
    except (RuntimeError, TypeError) as error:  # a reported error, or a setting that it refuses
        raise program.Failure(f"Blender's {name} failed: {str(error).strip()}") from error
    if "FINISHED" not in outcome:
        raise program.Failure(f"Blender's {name} did not finish")


def last_settings(context: Context, name: str) -> dict[str, Any]:
    """Returns the settings that an exporter's dialog would open with, but for the defaults."""
    properties = find(name).get_rna_type().properties
    last = context.window_manager.operator_properties_last(name)
    keys = [described.identifier for described in properties]
    settings = {key: getattr(last, key) for key in keys if last.is_property_set(key)}
    if name == "export_scene.gltf":  # Remember Export Settings
        settings |= dict(context.scene.get("glTF2ExportSettings", {}))
    return {
        key: value
        for key, value in settings.items()
        if key in properties and key not in OWN and is_changed(properties[key], value)
    }


def is_changed(described: Property, value: object) -> bool:
    if described.type in ("POINTER", "COLLECTION"):
        return False
    is_flags = described.type == "ENUM" and described.is_enum_flag
    return bool(value != (described.default_flag if is_flags else described.default))


def describe(name: str, settings: dict[str, Any]) -> list[str]:
    """Returns settings in the words of the exporter's dialog."""
    properties = find(name).get_rna_type().properties

    def word(key: str, value: object) -> str:
        kind = properties[key].type
        if kind == "ENUM":
            items = properties[key].enum_items
            chosen = sorted(value) if isinstance(value, set) else [value]
            return ", ".join(items[item].name if item in items else str(item) for item in chosen)
        if kind == "BOOLEAN":
            return "on" if value else "off"
        return f"{value:g}" if kind == "FLOAT" else str(value)

    return [f"{properties[key].name}: {word(key, value)}" for key, value in settings.items()]
