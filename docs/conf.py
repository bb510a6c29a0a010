"""Sphinx configuration."""

from pygments.lexers.python import PythonLexer
from sphinx.highlighting import lexers

import sage_patseq

project = "sage_patseq"
author = "The sage_patseq developers"
copyright = f"{author}, GPL-2.0-or-later"
release = sage_patseq.__version__

extensions = ["sphinx.ext.autodoc", "sphinx.ext.mathjax"]
exclude_patterns = ["_build"]
default_role = "math"  # as in Sage's own docstrings
highlight_language = "sage"
lexers["sage"] = PythonLexer()  # one that puts up with output such as 1.28?
html_theme = "furo"

autodoc_typehints = "none"
autodoc_default_options = {
    "members": True,
    "inherited-members": "Element, SageObject, CategoryObject, Parent, ValueError, BaseException",
}
add_module_names = False
