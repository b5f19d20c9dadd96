"""The largest sizes and counts that input may have. Each is well above real use."""

FILE_BYTES = 2_000_000
MESH_FILE_BYTES = 500_000_000
NESTING = 20  # levels of sections and lists in a case file
VALUES = 100_000  # in a case file, with aliases expanded
TABLE_ROWS = 20_000
CURVE_ROWS = 500  # in the table of a surface's j and f, or of a fan
TEST_POINTS = 200  # in a calibration
FINS = 100_000
UNEQUAL_FINS = 5_000
EXTRUDED_FINS = 500
SOURCES = 100  # devices on a heat sink
ZONES = 50  # runs of equal fins along a tube
ROWS = 200  # of a bank
PASSES = 200
UNLIKE_TUBES = 2_000  # the tubes of a bank that differ, so that each has to be solved
LAYOUTS = 500  # of a bank, in one search
UNKNOWNS = 3_000_000  # on one mesh
SWEEP_POINTS = 10_000
TIMES = 1_000  # at which a warm-up is reported
PROBES = 100
NAME = 60  # characters, of a probe, a device or an operating point
OPERATING_POINTS = 50
TOLERANCES = 50  # inputs that have one
PROFILE_POINTS = 50  # of a free profile
H_ALONG_FIN = 200  # values from root to tip
RADIATION_PATCHES = 40_000
