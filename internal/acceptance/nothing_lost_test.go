//go:build unix

package acceptance

import (
	"bytes"
	"io/fs"
	"maps"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
)

func TestSidecarsAreReadOnlyUnderAllowedFolders(t *testing.T) {
	t.Parallel()
	for _, uri := range []string{"../private/slide.bin", `..\\private\\slide.bin`, "%2E%2E%2Fprivate/slide.bin", "ROOT/private/slide.bin", "file://ROOT/private/slide.bin", "link.bin", "door/slide.bin"} {
		t.Run(uri, func(t *testing.T) {
			root := t.TempDir()
			home, private, output := filepath.Join(root, "home"), filepath.Join(root, "private"), filepath.Join(root, "out", "out.gltf")
			uri := strings.Replace(uri, "ROOT", root, 1)
			input := slideAt(uri, "../private/slide.bin").write(t, home)
			succeed(t, os.Symlink("../private/slide.bin", filepath.Join(home, "link.bin")), os.Symlink(private, filepath.Join(home, "door")))
			before := snapshot(private)

			says(t, 1, "--allow-dir", input, "-o", output)
			says(t, 0, "", input, "-o", output, "--allow-dir", private)
			checkSlides(t, output, 1)
			for path := range load(t, output).files {
				if !strings.HasPrefix(path, filepath.Dir(output)) {
					t.Errorf("the output needs %s, outside its folder", path)
				}
			}

			// As an image, it is neither copied nor embedded.
			says(t, 0, "It is not copied", slideShowing(uri).write(t, home), "-o", filepath.Join(home, "out.glb"))
			if !maps.Equal(before, snapshot(private)) {
				t.Error("the private folder changed")
			}
		})
	}
}

func TestAPipeIsNotASidecar(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	succeed(t, syscall.Mkfifo(filepath.Join(dir, "pipe"), 0o644))
	says(t, 1, "not a regular file", slideWith("slide.bin", "pipe").write(t, dir), "-o", filepath.Join(dir, "out.glb"))
}

func TestNothingIsFetched(t *testing.T) {
	t.Parallel()
	server := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) { t.Errorf("%s was fetched", r.URL) }))
	defer server.Close()
	output := filepath.Join(t.TempDir(), "out.glb")
	for _, uri := range []string{server.URL + "/a", strings.TrimPrefix(server.URL, "http:") + "/a"} {
		says(t, 1, "fetches nothing", slideWith("slide.bin", uri).write(t, t.TempDir()), "-o", output)
		retime(t, slideShowing(uri).write(t, t.TempDir()), output)
		if !bytes.Contains(must(os.ReadFile(output)), []byte(uri)) {
			t.Errorf("the output no longer names %s", uri)
		}
	}
}

func TestSidecarsAreNotWrittenThroughLinks(t *testing.T) {
	t.Parallel()
	home, out, elsewhere := t.TempDir(), t.TempDir(), t.TempDir()
	input, output := slideShowing("maps/wood.png").write(t, home), filepath.Join(out, "out.gltf")
	writeDeep(t, filepath.Join(home, "maps", "wood.png"), []byte("wood"))
	writeFile(t, filepath.Join(elsewhere, "notes"), []byte("precious"))
	succeed(t, os.Symlink(elsewhere, filepath.Join(out, "maps")))
	retime(t, input, output, "--speed", "2")
	for path := range load(t, output).files {
		if path != output {
			succeed(t, os.Remove(path), os.Symlink(filepath.Join(elsewhere, "notes"), path))
		}
	}
	retime(t, input, output, "--speed", "2")
	checkSlides(t, output, 2)
	if now := snapshot(elsewhere); !maps.Equal(now, map[string]string{"notes": "precious"}) {
		t.Errorf("the folder behind the links now holds %q", now)
	}
}

func TestAFileBehindALinkStaysUsable(t *testing.T) {
	t.Parallel()
	real, links := t.TempDir(), t.TempDir()
	input := slide{}.write(t, real)
	for name := range snapshot(real) {
		succeed(t, os.Symlink(filepath.Join(real, name), filepath.Join(links, name)))
	}
	says(t, 1, "name that file instead", filepath.Join(links, "slide.gltf"), "--in-place", "--speed", "2", "--allow-dir", real)
	checkSlides(t, input, 1)

	binary, link := slide{name: "slide.glb", wrap: slideAsGLB}.write(t, real), filepath.Join(links, "slide.glb")
	succeed(t, os.Symlink(binary, link))
	says(t, 0, "", link, "--in-place", "--speed", "2")
	checkSlides(t, binary, 2)
}

func TestFilesThatShareABufferSurviveEachOther(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	first, second := slide{}.write(t, dir), slide{name: "twin.gltf"}.write(t, dir)
	says(t, 0, "slide.bin is left as it was", first, "--in-place", "--speed", "2")
	checkSlides(t, second, 1)

	// A copy shares the buffer that Taper wrote, whatever the copy is called.
	for _, name := range []string{"copy.gltf", "slide.gltf.bak"} {
		copied := filepath.Join(dir, name)
		writeFile(t, copied, must(os.ReadFile(first)))
		retimeInPlace(t, first, "0.25")
		checkSlides(t, first, 0.5)
		checkSlides(t, copied, 2)
		succeed(t, os.Remove(copied))
		retimeInPlace(t, first, "4")
	}
}

func TestTenRetimesInPlaceKeepModesAndLeaveNoLitter(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	input := slide{}.write(t, dir)
	succeed(t, os.Chmod(input, 0o460), os.Chmod(filepath.Join(dir, "slide.bin"), 0o600))
	for i := range 10 {
		retimeInPlace(t, input, []string{"2", "0.5"}[i%2])
	}
	checkSlides(t, input, 1)
	for path, data := range load(t, input).files {
		want := map[string]fs.FileMode{".gltf": 0o460, ".bin": 0o600}[filepath.Ext(path)]
		if got := must(os.Stat(path)).Mode(); got != want || path != input && len(data) != 104 {
			t.Errorf("%s has the mode %v and %d bytes, want %v and a buffer of 104", path, got, len(data), want)
		}
	}
	if names := slices.Sorted(maps.Keys(snapshot(dir))); len(names) != 3 {
		t.Errorf("the folder holds %q, want the file, its buffer and the original buffer", names)
	}
}

// checkRefusedWrite runs a command that cannot write, and wants the folder as it was.
func checkRefusedWrite(t *testing.T, cmd *exec.Cmd, dir, cause string) {
	t.Helper()
	watchProduct()
	before := snapshot(dir)
	if out, err := cmd.CombinedOutput(); cmd.ProcessState.ExitCode() != 1 || !strings.Contains(string(out), "cannot write: "+cause) {
		t.Errorf("%v: %v with %q, want exit 1 with %q", cmd, err, out, cause)
	}
	if !maps.Equal(before, snapshot(dir)) {
		t.Errorf("%v changed the folder", cmd)
	}
}

func TestAFullDiskLeavesTheEarlierState(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	input := slideWith("box", strings.Repeat("long ", 400)).write(t, dir)
	// One block has room for the new buffer, but not for the JSON that follows it.
	for _, blocks := range []string{"0", "1"} {
		for _, flags := range [][]string{{"--in-place"}, {"-o", filepath.Join(dir, "new", "out.gltf")}} {
			args := append([]string{"-c", `ulimit -f "$0" && exec "$@"`, blocks, binary, "retime", input, "--speed", "2"}, flags...)
			checkRefusedWrite(t, exec.CommandContext(t.Context(), needTool(t, "sh"), args...), dir, "file too large")
		}
	}
}

func TestAReadOnlyFolderLeavesTheEarlierState(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	cmd := exec.CommandContext(t.Context(), binary, "retime", slide{}.write(t, dir), "--in-place", "--speed", "2")
	if os.Geteuid() == 0 { // root may write anywhere
		const nobody = 65534
		cmd.SysProcAttr = &syscall.SysProcAttr{Credential: &syscall.Credential{Uid: nobody, Gid: nobody}}
		succeed(t, os.Chmod(filepath.Dir(binary), 0o755), os.Chmod(filepath.Dir(dir), 0o755))
	}
	succeed(t, os.Chmod(dir, 0o555))
	defer func() { succeed(t, os.Chmod(dir, 0o755)) }()
	checkRefusedWrite(t, cmd, dir, "permission denied")
}

// signalAtChange retimes in place, and sends a signal once the folder's list of
// names has been seen to change some number of times, or the run is over.
func signalAtChange(t *testing.T, input string, changes int, signal syscall.Signal) {
	t.Helper()
	watchProduct()
	names := func() []string { return must(filepath.Glob(filepath.Join(filepath.Dir(input), "*"))) }
	seen, done := names(), make(chan struct{}, 1)
	cmd := exec.CommandContext(t.Context(), binary, "retime", input, "--in-place", "--speed", "2")
	succeed(t, cmd.Start())
	go func() {
		_ = cmd.Wait() // the files are the verdict, however it ends
		done <- struct{}{}
	}()
	for changes > 0 && len(done) == 0 {
		if now := names(); !slices.Equal(now, seen) {
			seen, changes = now, changes-1
		}
	}
	_ = cmd.Process.Signal(signal) // it may have finished
	<-done
}

func TestASignalDuringInPlaceLeavesOneWholeState(t *testing.T) {
	t.Parallel()
	// Two megabytes of other data make the write last long enough to be caught.
	heavy := slide{swaps: []string{"104", "2000000"}, numbers: map[int][]float32{499_999: {1}}}
	for _, signal := range []syscall.Signal{syscall.SIGINT, syscall.SIGTERM, syscall.SIGKILL} {
		for changes := 1; changes <= 4; changes++ {
			dir := t.TempDir()
			input := heavy.write(t, dir)
			retimeInPlace(t, input, "2") // so that there is also an old buffer to remove
			before := snapshot(dir)["slide.gltf"]
			signalAtChange(t, input, changes, signal)
			if snapshot(dir)["slide.gltf"] == before {
				t.Logf("%v came before the switch", signal)
				checkSlides(t, input, 2)
			} else {
				checkSlides(t, input, 4)
			}
			if litter := must(filepath.Glob(filepath.Join(dir, "*.tmp"))); litter != nil && signal != syscall.SIGKILL {
				t.Errorf("%v left %q", signal, litter)
			}
		}
	}
}
