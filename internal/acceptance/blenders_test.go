package acceptance

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"sync"
	"testing"
	"time"
)

// A blenderRelease is the program on the PATH, or the Python module of a newer one.
type blenderRelease struct {
	// module is the folder that holds bpy, and empty for the program.
	module string
}

// eachBlender runs a test in the program, and in the oldest and the newest
// module, which .ci/install.sh puts in the cache.
func eachBlender(t *testing.T, test func(*testing.T, blenderRelease)) {
	t.Helper()
	t.Run("program", func(t *testing.T) {
		t.Parallel()
		needTool(t, "blender")
		test(t, blenderRelease{})
	})
	for _, name := range []string{"oldest", "newest"} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			needTool(t, "python3")
			cache, _ := os.UserCacheDir()
			module, err := filepath.EvalSymlinks(filepath.Join(cache, "taper", "bpy-"+name))
			if err != nil {
				missing(t, "the "+name+" bpy is not installed; .ci/run installs it")
			}
			test(t, blenderRelease{module})
		})
	}
}

// packed builds the packages of a release whose names hold a word, and returns their folder.
func packed(only string) (string, error) {
	watchProduct()
	dir := filepath.Join(filepath.Dir(binary), only)
	cmd := exec.Command("go", "run", "./internal/dev/release", "-only", only, "-o", dir, "v1.2.3")
	cmd.Dir = moduleRoot
	if out, err := cmd.CombinedOutput(); err != nil {
		return "", fmt.Errorf("%w\n%s", err, out)
	}
	return dir, nil
}

var plainAddOn = sync.OnceValues(func() (string, error) {
	dir, err := packed("blender")
	return filepath.Join(dir, "taper-blender-1.2.3.zip"), err
})

// judge installs the add-on in a fresh Blender, and runs a script of the judges'
// there (see installed.py). It reads the found.json that the script writes in
// its folder, and returns that folder.
func (b blenderRelease) judge(t *testing.T, script string, found any) string {
	t.Helper()
	archive, err := plainAddOn()
	if err != nil {
		t.Fatal(err)
	}
	return b.judgeWith(t, archive, binary, script, found)
}

// judgeWith is given the add-on's ZIP, and the program for its preferences.
func (b blenderRelease) judgeWith(t *testing.T, archive, program, script string, found any) string {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), 8*time.Minute)
	defer cancel()
	dir, judges := t.TempDir(), must(filepath.Abs("judges"))
	args, path := []string{"python3"}, judges+string(os.PathListSeparator)+b.module
	if b.module == "" {
		args, path = []string{"blender", "--background", "--factory-startup", "--python-use-system-env", "--python-exit-code", "1", "--python"}, judges
	}
	args = append(args, filepath.Join(judges, "installed.py"), "--", archive, filepath.Join(judges, script), program, must(filepath.Abs(fixture(""))), dir)
	cmd := exec.CommandContext(ctx, args[0], args[1:]...)
	// Compiled Python is kept, but out of the checkout.
	compiled := filepath.Join(must(os.UserCacheDir()), "taper", "pycache")
	t.Cleanup(func() { _ = os.RemoveAll(filepath.Join(compiled, filepath.Dir(dir))) }) // the add-on's own
	cmd.Env = append(os.Environ(), "TMPDIR="+t.TempDir(), "HOME="+dir, "XDG_CONFIG_HOME="+dir, "BLENDER_USER_SCRIPTS="+filepath.Join(dir, "scripts"), "PYTHONPATH="+path, "PYTHONPYCACHEPREFIX="+compiled)
	cmd.WaitDelay = time.Second
	out, err := cmd.CombinedOutput()
	if err == nil {
		err = json.Unmarshal(must(os.ReadFile(filepath.Join(dir, "found.json"))), found)
	}
	if err != nil {
		t.Fatalf("%s: %v\n%s", script, err, out)
	}
	return dir
}
