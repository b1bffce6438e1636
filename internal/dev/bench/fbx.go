package main

import (
	_ "embed"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"

	"github.com/taper/taper/internal/base/files"
)

//go:embed roundtrip.py
var roundTripScript []byte

var fbxInputs = []struct{ name, file string }{
	{"CMU FBX", "mocap_cmu_85_04_six_layers_7500_binary.fbx"},
	{"Three-take FBX", "mocap_jog_run_walk_7400_binary.fbx"},
	{"Unreal FBX", "unreal5_run_7500_binary.fbx"},
}

const fbx2gltf = "./FBX2glTF -b -i in.fbx -o peer.glb"

var fbxRaces = []race{
	{"`--speed 2`", "in.fbx --speed 2 -o out.fbx", "FBX2glTF", fbx2gltf},
	{"`--speed 2`", "in.fbx --speed 2 -o out.fbx", "Blender", "blender -b --factory-startup --python-exit-code 1 -P roundtrip.py"},
	{"`--speed 2` to GLB", "in.fbx --speed 2 -o out.glb", "FBX2glTF", fbx2gltf},
}

// benchFBX prints the table of FBX. Its bound counts arrays as they are packed,
// so it is stricter than the one promised.
func benchFBX(dir, corpus string, runs int, only *regexp.Regexp) error {
	system := map[string]string{"linux": "Linux", "darwin": "Darwin"}[runtime.GOOS]
	converter, err := filepath.Abs(filepath.Join("internal/acceptance/judges/node_modules/fbx2gltf/bin", system, "FBX2glTF"))
	if err != nil {
		return err
	}
	_ = os.Symlink(converter, filepath.Join(dir, "FBX2glTF")) // without it, its rows say so

	fmt.Print("\n| Work | Taper | Peer | Its time | Faster | Peak memory | Its bound |\n|---|---|---|---|---|---|---|\n")
	for _, input := range fbxInputs {
		for _, r := range fbxRaces {
			if r.work = input.name + ", " + r.work; !only.MatchString(r.work) {
				continue
			}
			if err := raceOnFBX(dir, filepath.Join(corpus, "fbx", input.file), runs, r); err != nil {
				return err
			}
		}
	}
	return nil
}

func raceOnFBX(dir, input string, runs int, r race) error {
	data, err := os.ReadFile(input)
	if err != nil {
		return err
	}
	if err := files.Write(true,
		files.Entry{Path: filepath.Join(dir, "in.fbx"), Content: files.Content{data}},
		files.Entry{Path: filepath.Join(dir, "roundtrip.py"), Content: files.Content{roundTripScript}}); err != nil {
		return err
	}
	line := quietly + r.ours
	if _, err := measure(dir, line); err != nil {
		return err
	}
	words := strings.Fields(line)
	bound := 3*(megabytes(dir, "in.fbx")+megabytes(dir, words[len(words)-1])) + 30
	if _, err := measure(dir, r.theirs); err != nil {
		fmt.Printf("| %s | | %s | not installed, or refuses the file | | | |\n", r.work, r.peer)
		return nil //nolint:nilerr // A peer's failure is a result.
	}
	a, b, err := alternate(dir, runs, line, r.theirs)
	if err != nil {
		return err
	}
	fmt.Printf("| %s | %.3g s | %s | %.3g s | %.1f× | %.0f MB | %.0f MB |\n", r.work, a.seconds, r.peer, b.seconds, b.seconds/a.seconds, a.peak, bound)
	return nil
}
