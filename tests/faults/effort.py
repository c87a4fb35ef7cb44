"""How hard the fault tests try. `make soak` sets TRIBRACH_SOAK; a greater number tries harder."""

import os

SOAK = int(os.environ.get("TRIBRACH_SOAK") or 0)


def seeds(quick, soak):
    return range(soak * SOAK or quick)
