# conda env create --file environment.yml, then: snakemake --cores all
# For the funbialign command too: pip install --no-deps .
name: funbialign
channels: [conda-forge, bioconda, nodefaults]
dependencies:
  - python>=3.11
  - bokeh>=3.8,<4
  - jinja2>=3.1.2
  - jsonschema>=4.21
  - llvmlite>=0.44
  - matplotlib>=3.9
  - numba>=0.61
  - numpy>=2.0
  - pandas>=2.2.2
  - pooch>=1.8.2
  - pyarrow>=16.1
  - pyyaml>=6.0.1
  - python-calamine>=0.3
  - rdata>=1.0
  - requests>=2.32
  - scipy>=1.13
  - snakemake>=9.16
  - statsmodels>=0.14.4
  - threadpoolctl>=3.5
  - tqdm>=4.66
