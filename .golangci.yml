version: "2"

linters:
  default: standard
  enable:
    - depguard
  exclusions:
    presets:
      - std-error-handling # printing, and closing what was only read
    paths:
      - node_modules
  settings:
    # Who may import whom: the layers of docs/architecture.md. An import passes unless
    # it is denied, and the longer of two matching prefixes decides. Tests are free.
    depguard:
      rules:
        base:
          list-mode: lax
          files: ["${base-path}/internal/base/**", "!$test"]
          deny: [{ pkg: github.com/taper/taper, desc: a layer imports only those below it }]
          allow:
            - github.com/taper/taper/internal/base
        maths:
          list-mode: lax
          files: ["${base-path}/internal/maths/**", "!$test"]
          deny: [{ pkg: github.com/taper/taper, desc: a layer imports only those below it }]
          allow:
            - github.com/taper/taper/internal/base
            - github.com/taper/taper/internal/maths
        model:
          list-mode: lax
          files: ["${base-path}/anim/**", "${base-path}/skeleton/**", "!$test"]
          deny: [{ pkg: github.com/taper/taper, desc: a layer imports only those below it }]
          allow:
            - github.com/taper/taper/internal/base
            - github.com/taper/taper/internal/maths
            - github.com/taper/taper/anim
            - github.com/taper/taper/skeleton
        formats:
          list-mode: lax
          files: ["${base-path}/internal/format/**", "!$test"]
          deny: [{ pkg: github.com/taper/taper, desc: a layer imports only those below it }]
          allow:
            - github.com/taper/taper/internal/base
            - github.com/taper/taper/internal/maths
            - github.com/taper/taper/anim
            - github.com/taper/taper/skeleton
            - github.com/taper/taper/internal/format
            - github.com/taper/taper/internal/motion/surface # what meshes are read into, and what places them
        motion:
          list-mode: lax
          files: ["${base-path}/internal/motion/**", "!$test"]
          deny: [{ pkg: github.com/taper/taper, desc: a layer imports only those below it }]
          allow:
            - github.com/taper/taper/internal/base
            - github.com/taper/taper/internal/maths
            - github.com/taper/taper/anim
            - github.com/taper/taper/skeleton
            - github.com/taper/taper/internal/format
            - github.com/taper/taper/internal/motion
        timing:
          list-mode: lax
          files: ["${base-path}/retime/**", "!$test"]
          deny: [{ pkg: github.com/taper/taper, desc: retime knows no file format }]
          allow:
            - github.com/taper/taper/internal/base
            - github.com/taper/taper/internal/maths
            - github.com/taper/taper/anim
            - github.com/taper/taper/skeleton
            - github.com/taper/taper/internal/motion
        reading-and-writing:
          list-mode: lax
          files: ["${base-path}/importers/**", "${base-path}/exporters/**", "!$test"]
          deny: [{ pkg: github.com/taper/taper, desc: reading and writing know nothing of retiming or of each other }]
          allow:
            - github.com/taper/taper/internal/base
            - github.com/taper/taper/internal/maths
            - github.com/taper/taper/anim
            - github.com/taper/taper/skeleton
            - github.com/taper/taper/internal/format
            - github.com/taper/taper/internal/motion
        arranging:
          list-mode: lax
          files: ["${base-path}/arrange/**", "!$test"]
          deny:
            - { pkg: github.com/taper/taper/exporters, desc: arranging writes nothing }
            - { pkg: github.com/taper/taper/internal/run, desc: what runs whole files is above this }
        features:
          list-mode: lax
          files: ["${base-path}/internal/analysis/**", "${base-path}/internal/inbetween/**", "!$test"]
          deny:
            - { pkg: github.com/taper/taper/internal/run, desc: what runs whole files is above this }
            - { pkg: github.com/taper/taper/internal/studio, desc: the studio is above this }
        run:
          list-mode: lax
          files: ["${base-path}/internal/run/**", "!$test"]
          deny: [{ pkg: github.com/taper/taper/internal/studio, desc: the studio is above this }]
        acceptance:
          list-mode: lax
          files: ["${base-path}/internal/acceptance/**"]
          deny: [{ pkg: github.com/taper/taper, desc: the acceptance tests judge the binary from outside }]

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
