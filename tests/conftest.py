import os

import matplotlib

matplotlib.use("Agg")
# Compiling each of many small models would take most of the suite's time. Tests of the machine code
# ask for backend="compiled".
os.environ.setdefault("ACAUSAL_BACKEND", "interpreted")
