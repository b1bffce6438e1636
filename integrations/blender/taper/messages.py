"""Puts Taper's messages about the selection in the panel's words and the timeline's frames."""

import re

LABELS = {
    "--speed": "Speed",
    "--duration": "Duration",
    "--profile": "Speeds",
    "--accel": "Acceleration",
    "--accel-gain": "Gain",
    "--along": "Measure",
    "--reverse": "Reverse",
    "--cycle": "Find Cycle",
    "--loop": "Loop",
    "--repeat": "Repeat",
    "--root-motion": "Root Motion",
    "--root": "Root",
}
TIME = r"\d[\d.]*(?:e[-+]\d+)?(?:f| s)\b"
# Lengths follow other words. A name in quotes is matched, to be passed over.
PIECES = re.compile(
    r'"(?:[^"\\]|\\.)*"'
    rf"|(?P<moments>\b(?:at|from|inside) {TIME}(?: (?:to|and) {TIME})?)"
    r"|(?P<flag>--(?:pin|hold) [^\s:]+|--[a-z-]+)"
)


def reword(text: str, name: str, first: float, rate: float, flags: dict[str, str]) -> str:
    """Rewords what was said of a clip. Each flag comes with what the panel calls it, if anything.

    A recipe is written in Taper's words and times, so with one those stay too."""
    has_recipe = any(flag.startswith("--recipe=") for flag in flags)
    labels = {flag.replace("=", " ", 1): label for flag, label in flags.items() if label}
    labels |= {} if has_recipe else LABELS

    def frame(time: re.Match[str]) -> str:
        count = float(time[0].rstrip("f s")) * (1 if time[0].endswith("f") else rate)
        return f"frame {round(first + count, 2):g}" + (f" ({time[0]})" if has_recipe else "")

    def piece(found: re.Match[str]) -> str:
        if found["moments"]:
            return re.sub(TIME, frame, found[0])
        return labels.get(found[0], found[0])

    own = rf'(?m)^taper: (warning: )?({re.escape(name)}\.(bvh|fbx): )?(clip "[^"]*": )?'
    return PIECES.sub(piece, re.sub(own, "", text))
