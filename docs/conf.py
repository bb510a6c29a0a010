"""Sphinx configuration."""

import inspect

from pygments.lexers.python import PythonLexer
from sphinx.highlighting import lexers
from sphinx.pycode import ModuleAnalyzer

import sage_patseq

project = "sage_patseq"
author = "The sage_patseq developers"
copyright = f"{author}, GPL-2.0-or-later"
release = sage_patseq.__version__

extensions = [f"sphinx.ext.{name}" for name in ("autodoc", "mathjax", "viewcode")]
extensions += ["sphinx-mathjax-offline"]  # copies MathJax in, so that no network is needed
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
toc_object_entries_show_parents = "hide"

PUBLIC = [getattr(sage_patseq, name) for name in sage_patseq.__all__]
CLASSES = {base for x in PUBLIC if inspect.isclass(x) for base in x.__mro__}
SHARED = "sage_patseq._sequences.classes.digital.DigitalSequence"


def without_tests(app, what, name, value, options, lines):
    """Leave out the TESTS block, which ends a docstring."""
    del lines[next((i for i, x in enumerate(lines) if x.startswith("TESTS:")), len(lines)) :]


def with_methods(app, module):
    """Let each method link to the function that it is, in the module of its subject."""
    if not module.startswith("sage_patseq"):
        return None
    analyzer = ModuleAnalyzer.for_module(module)
    analyzer.find_tags()
    tags = dict(analyzer.tags)
    for cls in CLASSES:
        for name, method in inspect.getmembers_static(cls, inspect.isfunction):
            if method.__module__ == module and method.__qualname__ in tags:
                tags[f"{cls.__name__}.{name}"] = tags[method.__qualname__]
    return analyzer.code, tags


def shared_name(app, environment, node, content):
    """Find a public name from any module, and a method on the class that all sequences share."""
    name, domain = node["reftarget"].rpartition(".")[2], environment.get_domain("py")
    for target in (f"sage_patseq.{node['reftarget']}", f"{SHARED}.{name}"):
        if node["refdomain"] == "py" and target in domain.objects:
            arguments = node["refdoc"], app.builder, node["reftype"], target, node, content
            return domain.resolve_xref(environment, *arguments)
    return None


def setup(app):
    app.connect("autodoc-process-docstring", without_tests)
    app.connect("viewcode-find-source", with_methods)
    app.connect("missing-reference", shared_name)
