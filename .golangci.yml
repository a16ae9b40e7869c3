version: "2"

run:
  allow-parallel-runners: true
  build-tags: [bench, cross, faults, kernel, manual, scenarios, sdr, service, wifi]

linters:
  default: standard
  enable:
    - bodyclose
    - copyloopvar
    - durationcheck
    - errorlint
    - forbidigo
    - nolintlint
    - revive
    - unconvert
    - unparam
    - usestdlibvars
  settings:
    forbidigo:
      forbid:
        - pattern: '^[tbf]\.Skip(f|Now)?$'
          msg: a skipped test is not a pass; fail on a missing prerequisite
    nolintlint:
      require-explanation: true
      require-specific: true
  exclusions:
    # Close, Flush, os.Remove and printing: errors that nobody could act on.
    presets: [std-error-handling]

formatters:
  enable: [gofmt]

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
