version: "2"

run:
  timeout: 15m

linters:
  default: standard # errcheck, govet, ineffassign, staticcheck, unused
  enable:
    - bidichk
    - copyloopvar
    - dupword
    - durationcheck
    - errname
    - errorlint
    - gocheckcompilerdirectives
    - gocritic
    - gocyclo
    - intrange
    - makezero
    - misspell
    - nolintlint
    - revive
    - unconvert
    - unparam
    - usestdlibvars
    - usetesting
    - wastedassign
    - depguard
  settings:
    gocyclo:
      min-complexity: 25
    errcheck:
      exclude-functions:
        # A failure to print has nowhere to be reported.
        - fmt.Fprint
        - fmt.Fprintf
        - fmt.Fprintln
    nolintlint:
      require-explanation: true
      require-specific: true
    depguard:
      rules:
        engine:
          files: ["**/compute/*.go", "!$test"]
          deny:
            - { pkg: xlval/reader, desc: the engine knows nothing of files }
            - { pkg: xlval/writer, desc: the engine knows nothing of files }
            - { pkg: xlval/internal/base/sheet, desc: the engine knows nothing of files }
            - { pkg: github.com/xuri/excelize, desc: the engine knows nothing of Excel }
            - { pkg: github.com/spf13, desc: the engine knows nothing of flags }
  exclusions:
    rules:
      # Files are written through safefile.Draft, whose Commit reports a failure to
      # close. What is closed in a defer was only read.
      - linters: [errcheck]
        source: 'defer .*\.Close\(\)'

formatters:
  enable:
    - gofmt

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
