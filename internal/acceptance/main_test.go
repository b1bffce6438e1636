package acceptance

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"runtime/debug"
	"strings"
	"sync"
	"testing"
	"time"
)

const moduleRoot = "../.."

// binary is the path of the taper under test.
var binary string

func TestMain(m *testing.M) {
	os.Exit(buildAndRun(m))
}

func buildAndRun(m *testing.M) int {
	dir, err := os.MkdirTemp("", "taper-acceptance-")
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		return 1
	}
	defer func() { _ = os.RemoveAll(dir) }()

	binary = filepath.Join(dir, "taper.exe") // Windows needs the suffix, and no other system minds it.
	build := exec.Command("go", "build", "-o", binary, "./cmd/taper")
	build.Dir = moduleRoot
	if out, err := build.CombinedOutput(); err != nil {
		fmt.Fprintf(os.Stderr, "building taper: %v\n%s", err, out)
		return 1
	}
	debug.SetGCPercent(400) // The readers make much short-lived garbage.
	return m.Run()
}

// watchProduct makes go test's cache depend on the product's source. The cache
// knows only imports and the files that a test touches, so it would otherwise
// repeat an old verdict on a new binary.
var watchProduct = sync.OnceFunc(func() {
	_ = filepath.WalkDir(moduleRoot, func(path string, entry fs.DirEntry, err error) error {
		if err != nil {
			return err
		}
		if entry.IsDir() && (entry.Name() == ".git" || entry.Name() == "node_modules") {
			return fs.SkipDir
		}
		_, _ = os.Stat(path)
		return nil
	})
})

// taper runs the binary and returns its exit code and standard error.
func taper(t *testing.T, args ...string) (code int, stderr string) {
	t.Helper()
	return taperWith(t, nil, args...)
}

// taperWith also sets variables, each NAME=VALUE, for the run.
func taperWith(t *testing.T, variables []string, args ...string) (code int, stderr string) {
	t.Helper()
	watchProduct()
	ctx, cancel := context.WithTimeout(t.Context(), 2*time.Minute)
	defer cancel()
	var messages bytes.Buffer
	cmd := exec.CommandContext(ctx, binary, args...)
	cmd.Env, cmd.Stderr = append(os.Environ(), variables...), &messages
	var exit *exec.ExitError
	if err := cmd.Run(); err != nil && !errors.As(err, &exit) {
		t.Fatal(err)
	}
	return cmd.ProcessState.ExitCode(), messages.String()
}

// retime runs taper retime, which must succeed.
func retime(t *testing.T, input, output string, flags ...string) {
	t.Helper()
	args := append([]string{"retime", input, "-o", output}, flags...)
	if code, stderr := taper(t, args...); code != 0 {
		t.Fatalf("taper %s: exit %d\n%s", strings.Join(args, " "), code, stderr)
	}
}

// missing skips a test that lacks something, or fails it where all must run.
func missing(t testing.TB, what string) {
	t.Helper()
	if os.Getenv("TAPER_REQUIRE_ALL") == "1" {
		t.Fatalf("%s, and TAPER_REQUIRE_ALL=1 forbids skipping", what)
	}
	t.Skip(what)
}

// needTool returns the path of an outside program.
func needTool(t testing.TB, name string) string {
	t.Helper()
	path, err := exec.LookPath(name)
	if err != nil {
		missing(t, name+" is not installed")
	}
	return path
}

// must unwraps a result whose failure leaves nothing to test.
func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func writeFile(t *testing.T, path string, data []byte) {
	t.Helper()
	if err := os.WriteFile(path, data, 0o644); err != nil {
		t.Fatal(err)
	}
}

func succeed(t *testing.T, errs ...error) {
	t.Helper()
	for _, err := range errs {
		if err != nil {
			t.Fatal(err)
		}
	}
}
