"""What one instrument line says, whatever its format."""

SHOT = "shot"  # angles, with or without a distance
STATION = "station"
POINT = "point"  # coordinates alone
CODE = "code"  # a code block, a remark or a change of height
LEVEL = "level"  # from a digital level
FIX = "fix"  # from a GNSS receiver
OTHER = "other"  # well formed, but nothing to compute from

# Every reading of a DiNi level has this among its words: nothing, or one of the three below.
NOTE = 0
STRUCK = "struck"  # the level has since measured it again
READ_AGAIN, SET_UP_AGAIN = "reading", "setup"  # the last one is about to be repeated


class Reading:
    """Lengths in 0.01 mm, angles in 0.000001 gon, and None for what the line does not say."""

    kind = OTHER
    id: str | None = None
    hz: int | None = None
    zenith: int | None = None  # as read: over 200 gon in face II
    slope: int | None = None
    distance: int | None = None  # horizontal
    rise: int | None = None  # the instrument's own height difference
    e: int | None = None  # the target's coordinates; a STATION's own
    n: int | None = None
    h: int | None = None
    hi: int | None = None
    ht: int | None = None
    ht_missing = False  # the line has the word, filled with dashes
    prism: int | None = None  # the constant that the instrument applies, unless in GSI word 51
    code: str | None = None
    backsight: str | None = None  # named by a station code block
    doubt: str | None = None  # the instrument's own misgivings about it
    compass: int | None = None  # a rangefinder's bearing, which is no circle reading
    # GSI and levels only: every word that no field above holds, by index. A measurement with a
    # known unit is an integer as above (staff readings 330 to 336, say); all else is its text.
    words: dict[int, int | str | None] | None = None
