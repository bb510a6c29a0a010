# For conda users. Untried: nobody has run this file yet.
#
#     conda env create -f environment.yml && conda activate sage-patseq && sage
name: sage-patseq
channels:
  - conda-forge
dependencies:
  - sage
  - c-compiler
  - distributed
  - tqdm
  - pip
  - pip:
      - .
