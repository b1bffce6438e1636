// Command bench times whole runs of taper beside assimp, gltfpack, FBX2glTF and Blender,
// and prints the tables of docs/performance.md. Run it from the module's root:
//
//	go run ./internal/dev/bench -corpus DIR
package main

import (
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
)

func main() {
	corpus := flag.String("corpus", os.Getenv("TAPER_CORPUS"), "the corpus, with its folders bvh, gltf and fbx")
	runs := flag.Int("runs", 9, "how often at least to run each command; the median counts")
	only := flag.String("only", "", "run only the rows whose names match this regular expression")
	keep := flag.String("keep", "", "work in this folder, and leave the inputs there for profiling")
	flag.Parse()
	log.SetFlags(0)
	rows, err := regexp.Compile(*only)
	if err == nil {
		err = bench(*corpus, *keep, max(*runs, 1), rows)
	}
	if err != nil {
		log.Fatal("bench: ", err)
	}
}

// A race is one piece of work, done by Taper and by a peer, in the work folder.
type race struct{ work, ours, peer, theirs string }

const gltfpack = "gltfpack -noq -kn -af 30 -o peer.glb -i "

var races = []race{
	{"Large BVH to GLB", "large.bvh -o out.glb", "assimp", "assimp export large.bvh peer.glb -fglb2"},
	{"Large GLB, `--fps 30`", "large.glb --fps 30 -o out.glb", "gltfpack", gltfpack + "large.glb"},
	{"Large GLB, `--profile 1,25,1`", "large.glb --profile 1,25,1 -o out.glb", "gltfpack", gltfpack + "large.glb"},
	{"CMU BVH to 30 fps BVH", "cmu.bvh --fps 30 -o out.bvh", "Blender", "blender -b --factory-startup --python-exit-code 1 -P resample.py"},
	{"Maya GLB, `--speed 2`", "maya.glb --speed 2 -o out.glb", "gltfpack", gltfpack + "maya.glb"},
	{"1,000 small files", "small --ease ease -o out/", "`--jobs 1`", "./taper retime small --ease ease --quiet --jobs 1 -o out/"},
}

// growths are timed on the CMU clip and on the large one, which is ten times it.
var growths = []string{
	"SIZE.bvh -o out.glb",
	"SIZE.bvh --speed 0.7 -o out.bvh",
	"SIZE.glb --reverse -o out.bvh",
	"SIZE.glb --profile 1,25,1 -o out.glb",
	"SIZE.glb --profile 1,25,1 --along pose -o out.glb",
	"SIZE.glb --reduce -o out.glb",
	"SIZE.glb --profile 1,25,1 --reduce -o out.glb",
	"SIZE.glb --pin keys --ease ease-in-out -o out.glb",
	"SIZE.glb --interp akima --ease ease-in-out -o out.glb",
}

func bench(corpus, dir string, runs int, only *regexp.Regexp) (err error) {
	if dir == "" {
		if dir, err = os.MkdirTemp("", "taper-bench-"); err != nil {
			return err
		}
		defer func() { _ = os.RemoveAll(dir) }()
	}
	build := exec.Command("go", "build", "-o", filepath.Join(dir, "taper"), "./cmd/taper")
	build.Env = append(os.Environ(), "CGO_ENABLED=0") // static, as a release is
	if out, err := build.CombinedOutput(); err != nil {
		return fmt.Errorf("building taper: %w\n%s", err, out)
	}
	if err := prepare(dir, corpus); err != nil {
		return err
	}
	ours := func(args string) string { return quietly + args }

	fmt.Printf("%s/%s, %d cores, median of %d or more\n\n| Work | Taper | Peer | Its time | Faster |\n|---|---|---|---|---|\n", runtime.GOOS, runtime.GOARCH, runtime.NumCPU(), runs)
	for _, r := range races {
		if !only.MatchString(r.work) {
			continue
		}
		if _, err := exec.LookPath(strings.Fields(r.theirs)[0]); err != nil && !strings.HasPrefix(r.theirs, "./") {
			fmt.Printf("| %s | | %s | not installed | |\n", r.work, r.peer)
			continue
		}
		a, b, err := alternate(dir, runs, ours(r.ours), r.theirs)
		if err != nil {
			return err
		}
		fmt.Printf("| %s | %.3g s | %s | %.3g s | %.1f× |\n", r.work, a.seconds, r.peer, b.seconds, b.seconds/a.seconds)
	}

	fmt.Print("\n| Work | CMU | Large | Growth | Peak memory | Its bound |\n|---|---|---|---|---|---|\n")
	for _, args := range growths {
		if !only.MatchString(args) {
			continue
		}
		large := strings.Replace(args, "SIZE", "large", 1)
		a, b, err := alternate(dir, runs, ours(strings.Replace(args, "SIZE", "cmu", 1)), ours(large))
		if err != nil {
			return err
		}
		words := strings.Fields(large)
		bound := 3*(megabytes(dir, words[0])+megabytes(dir, words[len(words)-1])) + 30
		fmt.Printf("| `%s` | %.3g s | %.3g s | %.1f× | %.0f MB | %.0f MB |\n", strings.Replace(args, "SIZE", "in", 1), a.seconds, b.seconds, b.seconds/a.seconds, b.peak, bound)
	}
	benchRatios(dir, runs, only)
	return benchFBX(dir, corpus, runs, only)
}

func megabytes(dir, name string) float64 {
	info, err := os.Stat(filepath.Join(dir, name))
	if err != nil {
		return 0
	}
	return float64(info.Size()) / 1e6
}
