// Command mktestdata writes the fixtures in testdata. Run it from the root of
// the repository:
//
//	go run ./internal/dev/mktestdata
//
// It imports nothing from Taper, so that a fault in the code under test cannot
// reach the files that test it.
package main

import (
	"fmt"
	"os"
	"path/filepath"
)

func main() {
	if err := run("testdata"); err != nil {
		fmt.Fprintln(os.Stderr, "mktestdata:", err)
		os.Exit(1)
	}
}

func run(dir string) error {
	if _, err := os.Stat(dir); err != nil {
		return fmt.Errorf("%w; run from the root of the repository", err)
	}
	files, err := fixtures()
	if err != nil {
		return err
	}
	for name, data := range files {
		if err := os.WriteFile(filepath.Join(dir, name), data, 0o644); err != nil {
			return err
		}
	}
	return nil
}

// fixtures returns the content of each file by its name.
func fixtures() (map[string][]byte, error) {
	walk := walkFrames()
	glb, err := characterAsset(walk).glb()
	if err != nil {
		return nil, fmt.Errorf("walk.glb: %w", err)
	}
	pip, err := pipAsset(walk).glb()
	if err != nil {
		return nil, fmt.Errorf("pip.glb: %w", err)
	}
	bounce := bounceAsset()
	gltf, err := bounce.gltf("bounce.bin")
	if err != nil {
		return nil, fmt.Errorf("bounce.gltf: %w", err)
	}
	return map[string][]byte{
		"walk.bvh":      encodeBVH(walk),
		"take.bvh":      encodeBVH(takeFrames()),
		"walk.glb":      glb,
		"pip.glb":       pip,
		"bounce.gltf":   gltf,
		"bounce.bin":    bounce.bin,
		"wave.fbx":      binaryFBX(armScene()),
		"wave-text.fbx": textFBX(armScene()),
	}, nil
}
