"""Where the build puts the code. Only the build reads this; see docs/build.md."""

# These modules stay in RAM, with all that they import at their top, less what PAGES takes out.
RESIDENT = ("app",)

# These are loaded when they are called, and not with a module that imports them at its top.
ON_CALL = (
    "survey.browse", "survey.corrections", "survey.doubts", "survey.jobs", "survey.replay",
    "survey.stakeout_store", "survey.traverse", "survey.traverse_actions",
    "survey.traverse_suspects", "ui.doubts", "ui.guidance_keys", "ui.traverse_review",
    "ui.traverse_setup",
)  # fmt: skip

# The heap is fullest with these units, so their strings come first for the table of names.
FULLEST = (
    "link", "pages.alert", "pages.field", "pages.intake", "survey.traverse",
    "survey.traverse_rows", "ui.gnss_status", "ui.guidance", "ui.traverse_closure",
    "ui.traverse_station",
)  # fmt: skip

# Page: {module: its functions, classes and methods}. A page is loaded when one of them is used.
PAGES = {
    # Starting, and what is done between shots.
    "start": {
        "app": "Controller.open_job",
        "survey.book": "FieldBook.__init__",
        "ui.shell": "Shell.__init__",
    },
    "drivers.rp2": {"drivers.chip_rp2": "Port.configure _ring"},
    "drivers.setup": {"drivers.keypad": "Keypad.listen", "drivers.serial": "frame spoil"},
    "replay": {
        "store.files": "load remove",
        "survey.book": "FieldBook.amend FieldBook.mark_paths FieldBook.restart",
        "survey.job": "Job.__init__ Job._read_again",
        "ui.shell": "Shell.busy",
    },
    "chores": {
        "app": "Controller.measure_room Controller._mark",
        "store.files": "make_folder",
        "store.index": "Index.flush",
        "survey.book": "FieldBook.mark",
    },
    # A line's way into the job.
    "intake": {
        "intake": "Intake.store Intake._record",
        "store.journal": "pack_line _PLAIN",
        "survey.job": "Job._shot",
        "survey.recorder": "record",
    },
    "trouble": {"intake": "_as_noise _failure"},
    "gsi": {"instruments.gsi": "parse _check_head _PRINTABLE", "survey.shots": "reduce"},
    "gsi_header": {"instruments.gsi": "_header"},
    "side_shot": {
        "survey.points": "Points.put_shot",
        "survey.recorder": "other_face",
        "survey.shots": "side_shot",
    },
    "own_frame": {"survey.shots": "is_sight _by_instrument"},
    "again": {"survey.repeats": "again"},
    "sight": {"survey.repeats": "add_sight"},
    "setups": {
        "survey.job": "Job.close_setup Job.open_setup",
        "survey.points": "Points.set_place",
        "survey.setup": "Setup.__init__",
    },
    # Finding points.
    "measured": {
        "store.journal": "Journal.entries decode unpack_line",
        "survey.book": "FieldBook.recall",
        "survey.points": "Points.place Points._apart Points._resolve",
    },
    "search": {"store.index": "Index.scan", "survey.points": "Points.candidates"},
    # Widgets.
    "menu": {"ui.screen": "Menu"},
    "opening": {"ui.opening": "Opening"},
    "alert": {"app": "Controller._warn", "ui.alert": "Alert", "ui.shell": "Shell._show_alert"},
    "confirm": {"ui.alert": "Confirm"},
    "field": {"survey.points": "checked", "ui.field": "Field"},
    "letters": {"ui.field": "Field._letter _LEGEND"},
    "ask_id": {"ui.field": "ask_new_id ask_point ask_text listing"},
    "ask_length": {"ui.field": "ask_height ask_length ask_target_height"},
    "ask_angle": {"core.units": "parse_angle", "ui.field": "ask_angle"},
    # Workflows.
    "solution": {"core.free_station": "Solution"},
    "helmert": {"core.free_station": "by_helmert"},
    "closure": {
        "core.traverse": "Traverse",
        "core.traverse_limits": "baden_wuerttemberg exceeded height verdict",
        "survey.traverse_closure": "Closure",
    },
    "adjusted": {
        "core.traverse": "Traverse.adjusted",
        "core.traverse_limits": "custom salonen",
        "survey.traverse_closure": "Closure.stations",
    },
    "remedies": {"ui.traverse_station": "Station.remedies"},
    "stations": {
        "survey.traverse_actions": "can_move_on name",
        "survey.traverse_rows": "Rows.each Rows.retire",
        "ui.traverse_station": "Station._name",
    },
    "grid": {
        "core.mercator": "Mercator.__init__ Mercator._exact Mercator._expand from_epsg utm_epsg",
        "survey.gnss": "grid",
    },
    "tracker": {"survey.gnss_live": "Tracker.__init__"},
    "fit": {"core.helmert": "Helmert.__init__ fit"},
    "calibration": {
        "survey.calibration": "Transformation.__init__ Transformation.review fitted pairs",
    },
    "moves": {"ui.gnss_guidance": "Rover._guide"},
    "clock": {
        "instruments.fix": "Clock",
        "instruments.nmea": "_rmc",
        "link_nmea": "Receiver._set_clock",
    },
    "check_shot": {"survey.stakeout": "_check_shot"},
    "against": {"ui.guidance": "Guidance.against"},
    "fixed": {"core.fixed": "atan2 root sincos", "core.geometry": "resolve"},
    "options": {"survey.options": "defaults find groups options"},
    "link": {
        "instruments.client": "Client.__init__",
        "link": "Link.__init__ Link.turn",
    },
    "geocom": {"instruments.geocom": "GeoCom.turn _explain"},
    "nmea": {"instruments.nmea": "parse"},
    "fix": {"survey.gnss": "keep other_zone take"},
}
