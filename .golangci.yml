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
    # Imports go down the layers. Each rule lists all that its files may take from this
    # module; what comes from elsewhere is free unless denied. The longer match wins,
    # and $ ends a name that does not stand for the packages below it.
    depguard:
      rules:
        base:
          files: ["${base-path}/internal/base/**", "!${base-path}/internal/base/tables/**", "!$test"]
          list-mode: lax
          allow: [xlval/internal/base/]
          deny:
            - { pkg: xlval, desc: internal/base imports nothing above it }
        tables:
          files: ["${base-path}/internal/base/tables/**", "!$test"]
          list-mode: lax
          allow: [xlval/internal/base/, xlval/compute$]
          deny:
            - { pkg: xlval, desc: tables imports nothing above it but the types of compute }
        compute:
          files: ["${base-path}/compute/**", "!$test"]
          list-mode: lax
          allow: [xlval/compute/, xlval/internal/base/trace$, xlval/internal/base/defect$, xlval/internal/base/parse$]
          deny:
            - { pkg: xlval, desc: "the engine knows nothing of files, Excel or flags" }
            - { pkg: os, desc: the engine knows nothing of files }
            - { pkg: io/fs, desc: the engine knows nothing of files }
            - { pkg: path, desc: the engine knows nothing of files }
            - { pkg: github.com/xuri, desc: the engine knows nothing of Excel }
        reader:
          files: ["${base-path}/reader/**", "!$test"]
          list-mode: lax
          allow: [xlval/reader/, xlval/compute$, xlval/internal/base/]
          deny:
            - { pkg: xlval, desc: reader imports only compute and internal/base }
        writer:
          files: ["${base-path}/writer/**", "!$test"]
          list-mode: lax
          allow: [xlval/writer/, xlval/compute$, xlval/internal/base/]
          deny:
            - { pkg: xlval, desc: writer imports only compute and internal/base }
        app:
          files: ["${base-path}/internal/app/**", "!$test"]
          list-mode: lax
          allow: [xlval/internal/app/, xlval/reader$, xlval/compute$, xlval/writer$, xlval/internal/base/]
          deny:
            - { pkg: xlval, desc: "internal/app stands below the root package, golden and the program" }
        embedded:
          files: ["${base-path}/samples/**", "${base-path}/templates/**", "!$test"]
          list-mode: lax
          allow: [xlval/internal/base/]
          deny:
            - { pkg: xlval, desc: the embedded workbooks import only internal/base }
        golden:
          files: ["${base-path}/golden/**", "!$test"]
          deny:
            - { pkg: xlval/internal/app, desc: golden values through the root package }
        page:
          files: ["${base-path}/cmd/page/**", "!$test"]
          deny:
            - { pkg: xlval/writer, desc: the page values through the root package }
            - { pkg: xlval/internal/app, desc: the page values through the root package }
            - { pkg: os, desc: a browser has no disk }
        product:
          files: ["!${base-path}/internal/tools/**", "!$test"]
          deny:
            - { pkg: xlval/internal/tools, desc: the product imports no developer's tool }
        library:
          files: ["!${base-path}/cmd/**", "!${base-path}/internal/tools/**", "!$test"]
          deny:
            - { pkg: flag, desc: only a program has flags }
            - { pkg: github.com/spf13, desc: only a program has flags }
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
