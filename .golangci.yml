version: "2"
run:
  tests: true
linters:
  default: standard
  enable: [misspell, unconvert, copyloopvar, nolintlint]
  settings:
    misspell:
      ignore-rules: [produtos, programas, comando]
