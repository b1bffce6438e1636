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
    # Who may import whom. In lax mode an import passes unless it is denied, and
    # the longer of two matching prefixes decides. Tests are free to open files.
    depguard:
      rules:
        anim:
          list-mode: lax
          files: ["${base-path}/anim/**", "!$test"]
          deny:
            - pkg: github.com/taper/taper
              desc: the model imports only leaf helpers
          allow:
            - github.com/taper/taper/internal/framerate$
            - github.com/taper/taper/internal/geom$
            - github.com/taper/taper/internal/keytime$
            - github.com/taper/taper/internal/limits$
            - github.com/taper/taper/internal/parallel$
            - github.com/taper/taper/internal/suggest$
        skeleton:
          list-mode: lax
          files: ["${base-path}/skeleton/**", "!$test"]
          deny:
            - pkg: github.com/taper/taper
              desc: skeleton imports only anim and leaf helpers
          allow:
            - github.com/taper/taper/anim$
            - github.com/taper/taper/internal/curve$
            - github.com/taper/taper/internal/framerate$
            - github.com/taper/taper/internal/geom$
            - github.com/taper/taper/internal/keytime$
            - github.com/taper/taper/internal/limits$
            - github.com/taper/taper/internal/parallel$
            - github.com/taper/taper/internal/suggest$
        retime:
          list-mode: lax
          files: ["${base-path}/retime/**", "!$test"]
          deny:
            - { pkg: github.com/taper/taper/importers, desc: retime knows no file format }
            - { pkg: github.com/taper/taper/exporters, desc: retime knows no file format }
            - { pkg: github.com/taper/taper/internal/bvh, desc: retime knows no file format }
            - { pkg: github.com/taper/taper/internal/gltf, desc: retime knows no file format }
            - { pkg: github.com/taper/taper/internal/meshopt, desc: retime knows no file format }
            - { pkg: github.com/taper/taper/internal/svg, desc: retime knows no file format }
        formats:
          list-mode: lax
          files: ["${base-path}/importers/**", "${base-path}/exporters/**", "!$test"]
          deny:
            - { pkg: github.com/taper/taper/retime, desc: reading and writing know nothing of retiming }
            - { pkg: github.com/taper/taper/importers$, desc: what both sides need belongs in a container under internal }
            - { pkg: github.com/taper/taper/exporters$, desc: what both sides need belongs in a container under internal }
        containers:
          list-mode: lax
          files:
            - "${base-path}/internal/bvh/**"
            - "${base-path}/internal/gltf/**"
            - "${base-path}/internal/meshopt/**"
            - "${base-path}/internal/sniff/**"
            - "${base-path}/internal/svg/**"
            - "!$test"
          deny:
            - { pkg: github.com/taper/taper/retime, desc: containers import downward only }
            - { pkg: github.com/taper/taper/importers, desc: containers import downward only }
            - { pkg: github.com/taper/taper/exporters, desc: containers import downward only }
        engines:
          list-mode: lax
          files:
            - "${base-path}/internal/{analysis,training,plots,inbetween,raster,figure,settings,clips,bake,origin,restframe}/**"
            - "!$test"
          deny:
            - { pkg: github.com/taper/taper/internal/pipeline, desc: what runs whole files is above this }
            - { pkg: github.com/taper/taper/internal/batch, desc: what runs whole files is above this }
            - { pkg: github.com/taper/taper/internal/survey, desc: what runs whole files is above this }
            - { pkg: github.com/taper/taper/internal/studio, desc: what runs whole files is above this }
        leaves:
          list-mode: lax
          files:
            - "${base-path}/internal/{curve,fault,files,framerate,geom,jsontree,keytime,limits,moment,number,pages,parallel,sheet,solve,suggest,textenc,wildcard}/**"
            - "!$test"
          deny:
            - { pkg: github.com/taper/taper, desc: a leaf helper imports only other leaves }
          allow:
            - github.com/taper/taper/internal/fault$
            - github.com/taper/taper/internal/keytime$
            - github.com/taper/taper/internal/limits$
            - github.com/taper/taper/internal/number$
            - github.com/taper/taper/internal/pages$
            - github.com/taper/taper/internal/parallel$
            - github.com/taper/taper/internal/solve$
            - github.com/taper/taper/internal/textenc$
        acceptance:
          list-mode: lax
          files: ["${base-path}/internal/acceptance/**"]
          deny:
            - pkg: github.com/taper/taper
              desc: the acceptance tests judge the binary from outside

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
