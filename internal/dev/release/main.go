// Command release builds Taper's packages: for each system a static binary, in an archive
// and in a Blender extension; the add-on alone; and their checksums. Run it from the module's root:
//
//	go run ./internal/dev/release v1.2.3
//
// The same source and the same Go give the same bytes.
package main

import (
	"errors"
	"flag"
	"fmt"
	"io/fs"
	"log"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/taper/taper/internal/base/files"
)

var targets = []string{"linux-amd64", "linux-arm64", "darwin-amd64", "darwin-arm64", "windows-amd64", "windows-arm64", "blender"}

var versionPattern = regexp.MustCompile(`^v(\d+)\.(\d+)\.(\d+)(-[0-9A-Za-z.]+)?$`)

func main() {
	out := flag.String("o", "dist", "the folder to write to")
	only := flag.String("only", "", "build only for the targets whose names hold one of these, parted by commas: "+strings.Join(targets, ", "))
	flag.Parse()
	log.SetFlags(0)
	if flag.NArg() != 1 || !versionPattern.MatchString(flag.Arg(0)) {
		log.Fatal("release: give the version, such as v1.2.3, after any flags")
	}
	if err := release(flag.Arg(0), *out, *only); err != nil {
		log.Fatal("release: ", err)
	}
}

func release(version, out, only string) error {
	var entries []files.Entry
	var sums []byte
	for _, target := range targets {
		if !slices.ContainsFunc(strings.Split(only, ","), func(part string) bool { return strings.Contains(target, part) }) {
			continue
		}
		packages, err := pack(version, target)
		if err != nil {
			return fmt.Errorf("%s: %w", target, err)
		}
		for _, p := range packages {
			fmt.Println(filepath.Join(out, p.name))
			entries = append(entries, files.Entry{Path: filepath.Join(out, p.name), Content: files.Content{p.data}})
			sums = fmt.Appendf(sums, "%s  %s\n", files.Content{p.data}.Digest(), p.name)
		}
	}
	if entries == nil {
		return errors.New("-only matches no package")
	}
	return files.Write(false, append(entries, files.Entry{Path: filepath.Join(out, "SHA256SUMS"), Content: files.Content{sums}})...)
}

// pack returns the packages of a target.
func pack(version, target string) ([]member, error) {
	if target == "blender" {
		plain, err := addOn(version, "", nil)
		return []member{plain}, err
	}
	built, err := program(version, target)
	if err != nil {
		return nil, err
	}
	name, compress, ending := "taper-"+version[1:]+"-"+target, tarred, ".tar.gz"
	if strings.HasPrefix(target, "windows") {
		compress, ending = zipped, ".zip"
	}
	manual, errManual := gather(".", "README.md", "docs", "testdata") // with the files that its examples use
	archive, errArchive := compress(name, slices.Concat(built, manual))
	extension, err := addOn(version, target, built)
	return []member{{name: name + ending, data: archive}, extension}, errors.Join(errManual, errArchive, err)
}

// program returns the binary, and the licences of the code that is built in.
func program(version, target string) ([]member, error) {
	dir, err := os.MkdirTemp("", "taper-release-")
	if err != nil {
		return nil, err
	}
	defer func() { _ = os.RemoveAll(dir) }()
	system, arch, _ := strings.Cut(target, "-")
	goTool := func(args ...string) (string, error) {
		cmd := exec.Command("go", args...)
		cmd.Env, cmd.Stderr = append(os.Environ(), "CGO_ENABLED=0", "GOOS="+system, "GOARCH="+arch), os.Stderr
		out, err := cmd.Output()
		return strings.TrimSpace(string(out)), err
	}
	binary := member{name: "taper", executable: true}
	if system == "windows" {
		binary.name += ".exe"
	}
	built := filepath.Join(dir, binary.name)
	if _, err := goTool("build", "-trimpath", "-buildvcs=false", "-ldflags=-s -w -X main.version="+version, "-o", built, "./cmd/taper"); err != nil {
		return nil, err
	}
	binary.data, err = os.ReadFile(built)
	licences, errLicences := notices(goTool)
	return []member{binary, {name: "THIRD-PARTY.txt", data: licences}}, errors.Join(err, errLicences)
}

// gather reads files and folders, named from a root.
func gather(root string, names ...string) (members []member, err error) {
	tree := os.DirFS(root)
	for _, name := range names {
		err = errors.Join(err, fs.WalkDir(tree, name, func(name string, entry fs.DirEntry, err error) error {
			if err != nil || entry.IsDir() || strings.HasPrefix(entry.Name(), ".") || path.Ext(name) == ".pyc" {
				return err
			}
			data, err := fs.ReadFile(tree, name)
			members = append(members, member{name: name, data: data})
			return err
		}))
	}
	return members, err
}
