"""Our time against a peer's for each model, as small logarithmic SVG plots."""

import math
from dataclasses import dataclass

SIDE = 200
MARGIN = 48
COLUMNS = 3
SHORTEST = 1e-3
FASTER, SLOWER = "#1b6ca8", "#c8551b"


@dataclass(frozen=True)
class Panel:
    title: str
    peer: str
    times: list[tuple[float, float]]  # Ours and the peer's.


def text(x: float, y: float, words: str, more: str = "") -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}" {more}>{words}</text>'


def draw(panel: Panel, limit: float) -> list[str]:
    def place(seconds: float) -> float:
        return SIDE * math.log(max(seconds, SHORTEST) / SHORTEST) / math.log(limit / SHORTEST)

    parts = [
        text(SIDE / 2, -10, panel.title, 'font-weight="bold"'),
        text(SIDE / 2, SIDE + 32, f"{panel.peer}, seconds"),
        text(-SIDE / 2, -38, "branchwork, seconds", 'transform="rotate(-90)"'),
        f'<path d="M0 0H{SIDE}V{SIDE}H0ZM0 {SIDE}L{SIDE} 0" fill="none" stroke="#999"/>',
    ]
    for power in range(round(math.log10(SHORTEST)), math.floor(math.log10(limit)) + 1):
        at, label = place(10**power), f"{10**power:g}"
        parts += [text(at, SIDE + 16, label), text(-5, SIDE - at + 4, label, 'text-anchor="end"')]
    for ours, theirs in panel.times:
        colour = FASTER if ours < theirs else SLOWER if ours > theirs else "#777"
        x, y = place(theirs), SIDE - place(ours)
        parts.append(f'<circle cx="{x:.0f}" cy="{y:.0f}" r="3" fill="{colour}" opacity=".7"/>')
    return parts


def scatter_plots(panels: list[Panel], limit: float) -> str:
    pitch = SIDE + MARGIN + 30
    width, height = COLUMNS * pitch, math.ceil(len(panels) / COLUMNS) * pitch
    lines = [
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" width="{width}" '
        'font-family="sans-serif" font-size="11" text-anchor="middle">',
        '<rect width="100%" height="100%" fill="white"/>',
    ]
    for k, panel in enumerate(panels):
        corner = f"{k % COLUMNS * pitch + MARGIN + 8} {k // COLUMNS * pitch + 32}"
        lines.append(f'<g transform="translate({corner})">{"".join(draw(panel, limit))}</g>')
    return "\n".join([*lines, "</svg>\n"])
