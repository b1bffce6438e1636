"""The time map that Taper wrote, in the scene's frames."""

import csv
from bisect import bisect_left, bisect_right
from itertools import compress, pairwise
from pathlib import Path

from .program import Failure


class TimeMap:
    def __init__(self, path: Path, first: float, last: float, rate: float, rests: bool) -> None:
        """If it rests, the first frame of the output shows that of the original."""
        rows = list(csv.DictReader(path.read_text(encoding="utf-8").splitlines()))
        if len({row["clip"] for row in rows}) != 1:
            raise Failure(
                "the recipe must time the action as one clip, which it splits or passes over"
            )

        def column(name: str) -> list[float]:
            frames = [first + rate * float(row[name]) for row in rows]
            return [round(f) if abs(f - round(f)) < 2e-4 else f for f in frames]

        self.outputs, self.sources = column("output_time"), column("source_time")
        if rests:
            self.sources[0] = first
        self.start, self.end = first, self.outputs[-1]
        self.scale = (self.end - first) / (last - first)
        pairs = list(zip(self.outputs, self.sources, strict=True))
        # How much longer the motion takes, holds aside.
        moves = [a["source_time"] != b["source_time"] for a, b in pairwise(rows)]
        moving = sum(b - a for a, b in compress(pairwise(self.outputs), moves))
        self.has_holds = moving < self.end - first - 0.5
        self.pace = moving / (last - first) or self.scale or 1
        # Forward, it plays all of the range once; even, it does so at one speed.
        self.is_forward = abs(self.sources[0] - first) + abs(
            self.sources[-1] - last
        ) < 1e-3 and all(a <= b for a, b in pairwise(self.sources))
        self.is_even = self.is_forward and all(
            abs(first + self.scale * (s - first) - t) < 1e-3 for t, s in pairs
        )
        self.is_stepped = all(a[0] == b[0] or a[1] == b[1] for a, b in pairwise(pairs))

    def source(self, frame: float) -> float:
        """Returns the original frame that shows on a frame."""
        k = bisect_right(self.outputs, frame)
        return along(self.outputs, self.sources, k, frame, 1 / self.pace)

    def landing(self, source: float) -> float | None:
        """Returns the first frame that shows an original frame, if any does."""
        if self.is_forward:
            return along(
                self.sources, self.outputs, bisect_left(self.sources, source), source, self.pace
            )
        for k, (a, b) in enumerate(pairwise(self.sources)):
            if min(a, b) <= source <= max(a, b):
                return along(self.sources, self.outputs, k + 1, source, self.pace)
        return None


def along(xs: list[float], ys: list[float], k: int, x: float, slope: float) -> float:
    """Reads a polyline on its piece before point k. Past its ends, it has a slope."""
    if k in (0, len(xs)):
        end = -1 if k else 0
        return ys[end] + slope * (x - xs[end])
    width = xs[k] - xs[k - 1]
    return ys[k - 1] + ((ys[k] - ys[k - 1]) * (x - xs[k - 1]) / width if width else 0)
