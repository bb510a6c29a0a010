"""The global names that the examples see: those of a Sage prompt, on any distribution of Sage."""

from importlib import import_module
from importlib.util import find_spec

# The order matters: the first of the parts sets Integer = int, and the others mend that.
_PARTS = ("repl", "modules", "combinat", "graphs", "pari", "flint", "linbox", "plot")

if find_spec("sage.all"):
    _modules = ["sage.all_cmdline"]
else:
    _modules = [f"sage.all__sagemath_{part}" for part in _PARTS]

for _module in map(import_module, _modules):
    globals().update((name, value) for name, value in vars(_module).items() if name[0] != "_")

# The doctester forks once for each file, so what is loaded here is not loaded again for each.
# None of it becomes a global name: an example must still import what it uses.
_package = import_module("sage_patseq")
for _name in _package.__all__:
    getattr(_package, _name)
for _name in ("matplotlib.pyplot", "matplotlib.backends.backend_agg"):
    import_module(_name)
import_module("gc").freeze()
