"""Which text in a drawing is the id of which point."""

import re
from collections import Counter
from dataclasses import dataclass

from tribrach_host.formats.columns import role_of
from tribrach_host.formats.numbers import has_decimals

_REACH = 6.0  # text heights from the point to its label
_NEIGHBOURS = 6
_CLEARLY_NEARER = 1.5

Place = tuple[float, float, float]


@dataclass(slots=True)
class Label:
    text: str
    x: float
    y: float
    size: float
    layer: str


def _layer_role(layer: str) -> str | None:
    """What a layer such as PNT_ELEV or "Point numbers" says that its texts are."""
    words = re.findall(r"[^\W\d_]{2,}", layer)
    roles = {role[0] for w in words if (role := role_of(w) or role_of(w.rstrip("sSnN")))}
    return next((role for role in "ZDP" if role in roles), None)


def _is_height(text: str, z: float) -> bool:
    if not (has_decimals(text) and re.fullmatch(r"[-+]?[0-9]*[.,][0-9]+", text)):
        return False
    return abs(float(text.replace(",", ".")) - z) < 0.051


def match(places: list[Place], labels: list[Label]) -> list[list[str]]:
    """For each place, the texts that may be its id. More than one is a doubt, and a label that may
    belong to either of two places gives each of them a second, empty candidate."""
    roles = {layer: _layer_role(layer) for layer in {label.layer for label in labels}}
    labels = [label for label in labels if roles[label.layer] in ("P", None)]
    if not (labels and places):
        return [[] for _ in places]
    from scipy.spatial import KDTree

    tree = KDTree([place[:2] for place in places])
    distances, indices = tree.query([(t.x, t.y) for t in labels], _NEIGHBOURS)

    def offset(label: Label, index: int) -> tuple[str, float, float]:
        x, y, _ = places[index]
        return label.layer, round(label.x - x, 3), round(label.y - y, 3)

    near = [
        [(d, i) for d, i in zip(ds, some, strict=True) if d <= _REACH * label.size]
        for label, ds, some in zip(labels, distances.tolist(), indices.tolist(), strict=True)
    ]
    # Programs put every label at one offset, which in a cluster tells more than nearness does.
    usual = Counter(offset(t, i) for t, some in zip(labels, near, strict=True) for _, i in some)
    found: list[list[Label]] = [[] for _ in places]
    for label, some in zip(labels, near, strict=True):
        if not some or any(_is_height(label.text, places[i][2]) for _, i in some):
            continue
        most = max(usual[offset(label, i)] for _, i in some)
        some = [(d, i) for d, i in some if usual[offset(label, i)] == most]
        owners = [i for d, i in some if d <= _CLEARLY_NEARER * some[0][0]]
        for index in owners:
            found[index].append(label)
            if len(owners) > 1:
                found[index].append(Label("", label.x, label.y, label.size, label.layer))
    best = [[t for t in some if roles[t.layer] == "P"] or some for some in found]
    return [sorted({label.text for label in some}) for some in best]
