"""Keeps the first frame where a recipe says keep-rest-frame, which Taper does only for a BVH.

The first release gave Taper one. A hold of one frame makes room for the pose instead.
"""

from . import keys
from .keys import Key
from .timemap import TimeMap

IGNORED = "--keep-rest-frame is for BVH"


def flags(timing: TimeMap, first: float, rate: float) -> list[str]:
    """Returns the flags that cut the first frame from a timing, and hold before the rest."""
    ends = [max(timing.sources[k] - first, 1) / rate for k in (0, -1)]
    return [f"--trim={min(ends)!r}s:{max(ends)!r}s", f"--hold={ends[0]!r}s={1 / rate!r}s"]


def put_back(before: list[Key], after: list[Key], first: float) -> list[Key]:
    """Gives the held frame of a curve the value that it first had."""
    rest = keys.value_at(before, first)
    if rest == keys.value_at(after, first):
        return after
    later = [key for key in after if key.frame > first + 1 - 1e-3]
    if not later or later[0].frame > first + 1 + 1e-3:
        later.insert(0, Key(first + 1, keys.value_at(after, first + 1)))
    return [Key(first, rest), *later]
