site_name: Oroshi
site_description: An open wind solver for steep terrain
site_dir: build/manual
use_directory_urls: false
theme:
  font: false
  features: [navigation.sections, navigation.footer, content.code.copy]
markdown_extensions:
  - tables
  - pymdownx.superfences
  - toc: {permalink: true}
nav:
  - index.md
  - install.md
  - Tutorials:
      - tutorials/first-hill.md
      - tutorials/your-site.md
      - tutorials/layout.md
      - tutorials/cliff.md
      - tutorials/wakes.md
      - tutorials/cluster.md
  - How to:
      - maps.md
      - masts.md
      - atmosphere.md
      - site.md
      - energy.md
      - suitability.md
      - layouts.md
      - wakes.md
      - blades.md
      - eddies.md
      - turbulence.md
      - python.md
      - cluster.md
      - convergence.md
  - Reference:
      - case-file.md
      - results.md
      - api.md
      - glossary.md
  - Validation:
      - validation.md
      - validation/terrain.md
      - validation/air.md
      - validation/sites.md
      - validation/rotors.md
      - validation/eddies.md
      - validation/solver.md
      - validation/data.md
  - Method:
      - method.md
      - numerics.md
      - costs.md
      - architecture.md
