# Noncorrelated sequences from Hadamard matrices. Run with: sage hadamard.sage
from sage_patseq import saturated_sequence

for k in (4, 8, 12):
    # Sage's matrix of order k gives a sequence of length 2.
    a = saturated_sequence(k, 2)
    verdict, proof = a.is_noncorrelated(certificate=True)
    assert verdict and proof.verify()
    H = a.hadamard_matrices()['']
    assert H.T * H == k
    print(a)
    print(H)

    # At length 3 each middle digit may have its own matrix, and shorter patterns are free.
    b = saturated_sequence(k, 3, lambda u: H.rows()[u[0]:] + H.rows()[:u[0]], extra=[[1], [k - 1, 1]])
    assert b.is_saturated() and b.is_noncorrelated()
    print(f'base {k}: length 3, {len(b.patterns())} patterns, gamma(10^50) = {b.correlation(10^50)}\n')
