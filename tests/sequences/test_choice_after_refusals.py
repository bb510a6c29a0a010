"""A ``LimitError`` under a low size limit does not change which algorithm a later call uses."""

import pytest
from sage.rings.number_field.number_field import CyclotomicField
from sage.rings.qqbar import QQbar

from sage_patseq import AutomaticSequence, LimitError, PatternSequence, limits
from sage_patseq._automata import letters
from sage_patseq._engines.choice import MASSES, ask


def test_a_table_that_was_refused_is_tried_again():
    s = PatternSequence("110")
    with limits(table_size=4), pytest.raises(LimitError):
        s.spectral_masses()
    assert ask(type, MASSES, s._engines) is ask(type, MASSES, PatternSequence("110")._engines)


def test_a_smaller_base_that_was_refused_is_tried_again():
    s = AutomaticSequence.from_morphism("0->01101001, 1->10010110", [1, -1])
    with limits(automaton_states=1):
        assert s._engines.automaton._in_least_base is None
    assert s._engines.automaton._in_least_base.k == 2


def test_a_number_past_the_limit_on_fields_is_not_taken_for_its_name():
    with limits(field_degree=2):
        key = letters.meaning(QQbar.zeta(23) + 2)
    assert key == letters.meaning(CyclotomicField(23).gen() + 2)
