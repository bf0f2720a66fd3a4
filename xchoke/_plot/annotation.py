"""Name points without letting the names overlap."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.transforms import Bbox

from xchoke._plot.style import GREY, INK, SMALL

_ANGLES = np.radians([0, 180, 90, 270, 35, 145, 325, 215, 65, 115, 295, 245])
_DISTANCES = (5, 11, 19, 29, 42, 58)  # points


def name_points(
    ax: Axes,
    points: np.ndarray,
    texts: Sequence[str],
    avoid: np.ndarray | None = None,
    color: str | Sequence[str] = INK,
) -> None:
    """Each name takes the nearest free place, in the order given. One that finds none is left out."""
    figure = ax.get_figure(root=True)
    assert figure is not None
    figure.draw_without_rendering()
    pixels, frame = figure.dpi / 72, ax.get_window_extent()
    marks = ax.transData.transform(points if avoid is None else np.vstack([points, avoid]))
    taken = [text.get_window_extent() for text in (*ax.texts, *filter(None, [ax.get_legend()]))]
    colors = [color] * len(texts) if isinstance(color, str) else color
    for point, mark, text, ink in zip(points, marks, texts, colors, strict=False):
        style: dict[str, Any] = {
            "fontsize": SMALL,
            "color": ink,
            "ha": "center",
            "va": "center",
            "in_layout": False,
            "zorder": 6,
        }
        trial = ax.text(point[0], point[1], text, **style)
        size = np.array(trial.get_window_extent().size)
        trial.remove()
        for distance, angle in ((distance, angle) for distance in _DISTANCES for angle in _ANGLES):
            direction = np.array([np.cos(angle), np.sin(angle)])
            offset = direction * distance * pixels + np.sign(direction.round(3)) * size / 2
            box = Bbox([mark + offset - size / 2, mark + offset + size / 2])
            inside = frame.contains(*box.min) and frame.contains(*box.max)
            if (
                inside
                and not box.padded(pixels).count_overlaps(taken)
                and not box.padded(2.5 * pixels).count_contains(marks)
            ):
                line = {"arrowstyle": "-", "color": GREY, "lw": 0.4, "shrinkA": 0, "shrinkB": 2}
                leader = line if distance > _DISTANCES[0] else None
                ax.annotate(
                    text, tuple(point), tuple(offset / pixels), textcoords="offset points", arrowprops=leader, **style
                )
                taken.append(box)
                break
