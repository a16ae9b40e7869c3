version: "2"

# "make lint-go" gives the build tags, one for each directory under test/.
run:
  allow-parallel-runners: true

linters:
  default: standard
  enable:
    - bodyclose
    - copyloopvar
    - depguard
    - durationcheck
    - errorlint
    - forbidigo
    - nolintlint
    - revive
    - unconvert
    - unparam
    - usestdlibvars
  settings:
    # The directions of the table in docs/architecture.md. Tests may import anything.
    depguard:
      rules:
        core:
          list-mode: lax
          files: ['${base-path}/policy/**', '${base-path}/histories/**', '!$test']
          allow: [slotgate/policy, slotgate/histories]
          deny:
            - {pkg: slotgate/, desc: the core imports nothing else of ours}
            - {pkg: time, desc: the core has no clock}
            - {pkg: bufio, desc: &no-io the core does no I/O}
            - {pkg: io, desc: *no-io}
            - {pkg: log, desc: *no-io}
            - {pkg: net, desc: *no-io}
            - {pkg: os, desc: *no-io}
            - {pkg: syscall, desc: *no-io}
            - {pkg: golang.org/x/sys, desc: *no-io}
        secondary:
          list-mode: lax
          files: ['${base-path}/internal/secondary/**', '!$test']
          allow: [slotgate/policy, slotgate/histories, slotgate/internal/base/, slotgate/internal/secondary/]
          deny:
            - {pkg: slotgate/, desc: a user knows only the core and internal/base; the daemon converts}
        base:
          list-mode: lax
          files: ['${base-path}/internal/base/**', '!$test']
          deny:
            - {pkg: slotgate/, desc: internal/base imports nothing else of ours}
        ops:
          list-mode: lax
          files: ['${base-path}/internal/ops/**', '!$test']
          deny:
            - {pkg: slotgate/internal/lab, desc: what serves the daemon does not depend on the lab}
            - {pkg: slotgate/internal/wifi, desc: the daemon knows no kind of radio}
        wifi:
          list-mode: lax
          files: ['${base-path}/internal/wifi/**', '!$test']
          deny:
            - {pkg: slotgate/internal/lab, desc: the adapter does not depend on the lab}
        testrig:
          list-mode: lax
          files: ['!${base-path}/internal/testrig/**', '!${base-path}/test/**', '!$test']
          deny:
            - {pkg: slotgate/internal/testrig, desc: only tests import the rigs}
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
