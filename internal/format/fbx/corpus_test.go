package fbx

import (
	"bytes"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// corpus returns the public FBX files by name.
func corpus(t testing.TB) map[string][]byte {
	t.Helper()
	paths, _ := filepath.Glob(filepath.Join(os.Getenv("TAPER_CORPUS"), "fbx", "*.fbx"))
	if len(paths) == 0 {
		if os.Getenv("TAPER_REQUIRE_ALL") != "" {
			t.Fatal("TAPER_CORPUS names no folder with FBX files")
		}
		t.Skip("TAPER_CORPUS names no folder with FBX files")
	}
	found := map[string][]byte{}
	for _, path := range paths {
		data, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		found[filepath.Base(path)] = data
	}
	return found
}

func walk(r *Record, visit func(*Record)) {
	for _, c := range r.Children {
		visit(c)
		walk(c, visit)
	}
}

func parsed(t testing.TB, data []byte) *File {
	t.Helper()
	f, err := Parse(data)
	if err != nil {
		t.Fatal(err)
	}
	return f
}

func written(t testing.TB, e *Editor) []byte {
	t.Helper()
	content, err := e.Content()
	if err != nil {
		t.Fatal(err)
	}
	return content.Bytes()
}

func TestCorpusComesBackByteForByte(t *testing.T) {
	for name, data := range corpus(t) {
		t.Run(name, func(t *testing.T) {
			if strings.Contains(name, "_6100_") {
				if _, err := Parse(data); err == nil || !strings.Contains(err.Error(), "FBX 6.1, which is older") {
					t.Fatalf("got %v", err)
				}
				return
			}
			f := parsed(t, data)
			e := f.Edit()
			walk(f.Root, func(r *Record) {
				if v := r.Value(0); v.Len() > 0 {
					if items, err := v.Float64s(); err != nil || len(items) != v.Len() {
						t.Errorf("%s: %d items, %v", r.Name, len(items), err)
					}
				}
				if !strings.HasPrefix(r.Name, "KeyAttr") {
					e.Replace(r, r)
				}
			})
			if !bytes.Equal(written(t, e), data) {
				t.Error("putting each record in its own place changed the file")
			}

			// A record in front moves every offset.
			e = f.Edit()
			e.Append(f.Root.Children[0], NewRecord("X", Bool(true)))
			moved := parsed(t, written(t, e))
			e = moved.Edit()
			e.Replace(moved.Root.Children[0].Child("X"))
			back := written(t, e)
			if end := int(f.Root.end); f.Binary {
				if !bytes.Equal(back[:end], data[:end]) || !bytes.Equal(bytes.ReplaceAll(back[end:], []byte{0}, nil), bytes.ReplaceAll(data[end:], []byte{0}, nil)) {
					t.Error("adding a record and deleting it changed the file")
				}
			} else if !bytes.Equal(back, data) {
				t.Error("adding a record and deleting it changed the text")
			}
		})
	}
}

func BenchmarkCorpus(b *testing.B) {
	for name, data := range corpus(b) {
		if !strings.HasPrefix(name, "mocap_") && !strings.HasPrefix(name, "unreal5_") {
			continue
		}
		f := parsed(b, data)
		var curves []*Record
		e := f.Edit()
		walk(f.Root, func(r *Record) {
			if r.Name == "KeyTime" {
				times, _ := r.Value(0).Int64s()
				e.Replace(r, NewRecord(r.Name, Int64Array(times)))
			}
			if strings.HasPrefix(r.Name, "Key") && r.Value(0).Len() > 0 {
				curves = append(curves, r)
			}
		})
		for step, run := range map[string]func(){
			"parse": func() { parsed(b, data) },
			"unpack": func() {
				for _, r := range curves {
					_, _ = r.Value(0).Float32s()
				}
			},
			"write": func() { _, _ = e.Content() },
		} {
			b.Run(step+"/"+name, func(b *testing.B) {
				for b.Loop() {
					run()
				}
			})
		}
	}
}
