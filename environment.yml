# The packages are listed once, in pyproject.toml, and pinned in requirements.lock.
name: topofate
channels:
  - conda-forge
dependencies:
  - python=3.11
  - pip
  - make
  - pip:
      - -r requirements.lock
      - -e .
