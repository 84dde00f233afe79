# Each hook is a check of .ci/lint, so it runs the pinned tools of .venv, as CI does.
repos:
  - repo: local
    hooks:
      - id: python
        name: ruff, mypy and the package's layers
        entry: .ci/lint ruff format types layers
        language: system
        files: (\.py|^pyproject\.toml)$
        pass_filenames: false
      - id: rules
        name: snakefmt and snakemake --lint
        entry: .ci/lint snakefmt workflow
        language: system
        files: (\.smk|Snakefile)$
        pass_filenames: false
