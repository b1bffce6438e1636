package main

import (
	"fmt"
	"regexp"
)

// A ratio is a command that may take at most so many times as long as another.
type ratio struct {
	work, ours, against string
	most                float64
}

const (
	quietly   = "./taper retime --quiet "
	alongPose = " --profile 1,25,1 --along pose -o out.glb"
)

var ratios = []ratio{
	{"Large GLB, `--along pose`, against gltfpack", quietly + "large.glb" + alongPose, gltfpack + "large.glb", 1.5},
	{"Large GLB, `--reduce`, against gltfpack", quietly + "large.glb --reduce -o out.glb", gltfpack + "large.glb", 1},
	{"Large GLB, `--reduce --max-error 1mm`, against gltfpack", quietly + "metres.glb --reduce --max-error 1mm -o out.glb", gltfpack + "metres.glb", 4},
	{"CMU, `--interp akima --along pose`, against LINEAR", quietly + "cmu.glb --interp akima" + alongPose, quietly + "cmu.glb" + alongPose, 5},
	{"Large BVH to BVH, `--speed 0.7`, against BVH to GLB", quietly + "large.bvh --speed 0.7 -o out.bvh", quietly + "large.bvh -o out.glb", 4},
	{"800 objects with their own key times, `--along pose`, against 80", quietly + "keys800.glb" + alongPose, quietly + "keys80.glb" + alongPose, 11},
	{"5,000 objects with their own clips, `--along pose`, against 500", quietly + "clips5000.glb" + alongPose, quietly + "clips500.glb" + alongPose, 11},
	{"5,000 objects with their own clips, `analyze`, against 500", "./taper analyze clips5000.glb", "./taper analyze clips500.glb", 11},
	{"Maya GLB, `--speed 2`, against gltfpack", quietly + "maya.glb --speed 2 -o out.glb", gltfpack + "maya.glb", 0.35},
}

// benchRatios prints the table of ratios. A command that fails is a row that says so.
func benchRatios(dir string, runs int, only *regexp.Regexp) {
	fmt.Print("\n| Work | Time | The other's | Ratio | At most | Peak memory |\n|---|---|---|---|---|---|\n")
	for _, r := range ratios {
		if !only.MatchString(r.work) {
			continue
		}
		a, b, err := alternate(dir, runs, r.ours, r.against)
		if err != nil {
			fmt.Printf("| %s | %q | | | | |\n", r.work, err)
			continue
		}
		fmt.Printf("| %s | %.3g s | %.3g s | %.2f× | %g× | %.0f MB |\n", r.work, a.seconds, b.seconds, a.seconds/b.seconds, r.most, a.peak)
	}
}
