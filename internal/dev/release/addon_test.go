package main

import (
	"archive/zip"
	"bytes"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// The binary is a stand-in, since a build for each platform takes a minute.
func TestEachPlatformsExtensionPassesBlendersValidation(t *testing.T) {
	cache, _ := os.UserCacheDir()
	tools, _ := filepath.Glob(filepath.Join(cache, "taper", "bpy-*est", "bpy", "*", "scripts", "addons_core", "bl_pkg", "cli", "blender_ext.py"))
	if len(tools) < 2 && os.Getenv("TAPER_REQUIRE_ALL") == "1" {
		t.Fatal("bpy is not installed, and TAPER_REQUIRE_ALL=1 forbids skipping")
	} else if len(tools) == 0 {
		t.Skip("bpy is not installed; .ci/run installs it")
	}
	t.Chdir(filepath.Join("..", "..", ".."))
	platforms := map[string]string{
		"linux-amd64": "linux-x64", "linux-arm64": "linux-arm64", "darwin-amd64": "macos-x64", "darwin-arm64": "macos-arm64",
		"windows-amd64": "windows-x64", "windows-arm64": "windows-arm64",
	}
	for _, target := range targets[:len(targets)-1] {
		extension, err := addOn("v1.2.3", target, []member{{name: "taper", data: []byte("binary"), executable: true}})
		if err != nil {
			t.Fatal(err)
		}
		archive, err := zip.NewReader(bytes.NewReader(extension.data), int64(len(extension.data)))
		if err != nil {
			t.Fatal(err)
		}
		manifest, err := fs.ReadFile(archive, "taper/blender_manifest.toml")
		if !strings.Contains(string(manifest), `platforms = ["`+platforms[target]+`"]`) {
			t.Errorf("%s: %v\n%s", target, err, manifest)
		}
		path := filepath.Join(t.TempDir(), extension.name)
		if err := os.WriteFile(path, extension.data, 0o644); err != nil {
			t.Fatal(err)
		}
		for _, tool := range tools {
			if out, err := exec.CommandContext(t.Context(), "python3", tool, "validate", path).CombinedOutput(); err != nil {
				t.Errorf("%s: %v\n%s", target, err, out)
			}
		}
	}
}
