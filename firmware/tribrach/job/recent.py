"""The last few codes and target heights that were typed, the newest first."""

_MOST = 7


def recent(typed: dict[str, str], key: str) -> list[str]:
    """Without the one in use. An empty one is no code, or the instrument's height."""
    earlier = typed.get("earlier " + key)
    return [] if earlier is None else earlier.split("\t")


def retire(typed: dict[str, str], key: str, new: str) -> None:
    """Call it before `new` takes the place of the one in use."""
    if new != typed[key]:
        others = [value for value in recent(typed, key) if value != new]
        typed["earlier " + key] = "\t".join(([typed[key]] + others)[:_MOST])
