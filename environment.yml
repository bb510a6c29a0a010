# For conda users. Run this in the source folder:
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
