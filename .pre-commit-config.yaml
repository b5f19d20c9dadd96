# The quick checks of CI, run before each commit with the tools that scripts/setup has pinned.
repos:
  - repo: local
    hooks:
      - id: ruff
        name: ruff check
        entry: .venv/bin/ruff check --fix --force-exclude
        language: system
        types_or: [python, pyi, jupyter]
      - id: ruff-format
        name: ruff format
        entry: .venv/bin/ruff format --force-exclude
        language: system
        types_or: [python, pyi, jupyter]
      - id: mypy
        name: mypy
        entry: .venv/bin/mypy
        language: system
        types_or: [python, pyi]
        pass_filenames: false
      - id: imports
        name: import contracts
        entry: .venv/bin/lint-imports
        language: system
        files: ^(finarray/|pyproject\.toml)
        pass_filenames: false
      - id: actionlint
        name: actionlint
        entry: .venv/bin/actionlint
        language: system
        files: ^\.github/workflows/
