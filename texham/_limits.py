"""How much a document may ask for. Each limit lies well above real use."""

# Reading
INPUT_DEPTH = 32
INPUT_FILES = 2_000
INPUT_BYTES = 100_000_000
FORMULA_TOKENS = 100_000
NESTING = 50
TREE_DEPTH = 100
MACRO_EXPANSIONS = 20_000
FORMULA_NODES = 200_000
EXPONENT = 1_000
NUMBER_DIGITS = 2_000
SUM_TERMS = 1_000
FACTORIAL = 500

# Computing
DEGREES_OF_FREEDOM = 64
ORDER = 200
HOPF_INVARIANTS = 100
PANELS = 500
ORBITS = 100_000
RETURNS = 64
LEVELS = 200
POINTS = 5_000_000
FIXED_STEPS = 100_000_000_000
SECONDS_PER_JOB = 300.0

# Typesetting
DIGITS = 100
DISPLAY_TERMS = 5_000
# Points in one figure. TeX holds a whole page in its fixed memory; `format=auto` gets round that.
PICT2E_POINTS = 80_000
TPIC_POINTS = 60_000

# Storing: `texham-out/` keeps a copy of each data file up to this size.
DATA_COPY_BYTES = 10_000_000
