"""Where the firmware and the board folders are, in a checkout or an installed wheel."""

from pathlib import Path

import tribrach

PACKAGE = Path(tribrach.__file__).parent
_CHECKOUT = PACKAGE.parent.name == "firmware" and (PACKAGE.parent / "main.py").is_file()
_DATA = Path(__file__).parent / "data"

MAIN = PACKAGE.parent / "main.py" if _CHECKOUT else _DATA / "main.py"
BOARDS = PACKAGE.parent.parent / "boards" if _CHECKOUT else _DATA / "boards"
