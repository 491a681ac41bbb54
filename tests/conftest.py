import os
import signal

os.environ["MPLBACKEND"] = "Agg"
# With tests in parallel, OpenBLAS's spinning threads make small matrices many times slower.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
# Compiling each of many small models would take most of the suite's time. Tests of the machine code
# ask for backend="compiled".
os.environ.setdefault("ACAUSAL_BACKEND", "interpreted")
# A shell starts background jobs with Ctrl-C ignored, and some tests send it.
signal.signal(signal.SIGINT, signal.default_int_handler)
