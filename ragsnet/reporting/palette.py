"""The colours of plots and pages, and the length of their labels."""

# From the palette of Okabe and Ito, whose colours stay distinct under colour blindness.
POSITIVE, NEGATIVE = "#D55E00", "#0072B2"
SERIES = (NEGATIVE, POSITIVE, "#009E73", "#CC79A7", "#E69F00", "#56B4E9")
INK, MUTED, NEUTRAL = "#222222", "#B8BEC6", "#F7F7F7"
# Light enough for black text, in the order of the colour wheel.
REGIONS = ("#F2A279", "#EBC65E", "#A9CF7B", "#62C4A8", "#6DB8E3", "#9FA6E6", "#D99BCB", "#F09AA2")
PALENESS = 0.62
"""The share of white in the disc of a module whose name is not shown."""
LONGEST_LABEL = 34

FOR_PAGES = {
    "positive": POSITIVE,
    "negative": NEGATIVE,
    "series": SERIES,
    "ink": INK,
    "muted": MUTED,
    "neutral": NEUTRAL,
    "paleness": PALENESS,
    "longestLabel": LONGEST_LABEL,
}


def shortened(name: str, most: int = LONGEST_LABEL) -> str:
    return name if len(name) <= most else f"{name[: most - 1]}…"
