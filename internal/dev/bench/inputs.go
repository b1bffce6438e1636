package main

import (
	"bytes"
	_ "embed"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/taper/taper/internal/base/files"
)

//go:embed resample.py
var blenderScript []byte

// prepare writes the inputs into the work folder.
func prepare(dir, corpus string) error {
	cmu, errCMU := os.ReadFile(filepath.Join(corpus, "bvh", "cmu_01_03_long.bvh"))
	maya, errMaya := os.ReadFile(filepath.Join(corpus, "gltf", "maya_babylon_spellDisk.glb"))
	small, errSmall := os.ReadFile(filepath.Join("testdata", "walk.bvh"))
	if err := errors.Join(errCMU, errMaya, errSmall); err != nil {
		return fmt.Errorf("run from the module's root, and name the corpus with -corpus: %w", err)
	}
	at := regexp.MustCompile(`Frames:\s*\d+()\s+Frame Time:.*\n`).FindSubmatchIndex(cmu)
	if at == nil {
		return errors.New("the CMU clip has no MOTION header")
	}
	large := files.Content{cmu[:at[2]], []byte("0"), cmu[at[2]:at[1]]} // ten times the frames
	for range 10 {
		large = append(large, bytes.TrimSpace(cmu[at[1]:]), []byte("\n"))
	}
	contents := map[string]files.Content{"cmu.bvh": {cmu}, "large.bvh": large, "maya.glb": {maya}, "resample.py": {blenderScript}}
	for i := range 1000 {
		contents[fmt.Sprintf("small/%d/%d.bvh", i/100, i)] = files.Content{small}
	}
	for name, count := range map[string]int{"keys80": 80, "keys800": 800, "clips500": 500, "clips5000": 5000} {
		glb, err := objects(count, strings.HasPrefix(name, "clips"))
		if err != nil {
			return err
		}
		contents[name+".glb"] = files.Content{glb}
	}
	for name, content := range contents {
		if err := files.Write(true, files.Entry{Path: filepath.Join(dir, name), Content: content}); err != nil {
			return err
		}
	}
	for _, args := range []string{"cmu.bvh -o cmu.glb", "large.bvh -o large.glb", "large.bvh --unit-scale 0.056444 -o metres.glb"} {
		if _, err := measure(dir, quietly+args); err != nil {
			return err
		}
	}
	return nil
}
