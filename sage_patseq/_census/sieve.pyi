import numpy as np

from sage_patseq._census.residues import Field
from sage_patseq._census.transform import Tree

ROW_LENGTH: int

def zeros(
    field: Field, tree: Tree, coefficients: np.ndarray, characters: np.ndarray, points: np.ndarray
) -> np.ndarray: ...
