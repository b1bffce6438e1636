package fbx

import (
	"bytes"
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"
)

const opening = "; FBX 7.4.0 project file\n"

var (
	someWords = []uint32{math.Float32bits(-1.5), 1 << 31, 3333<<16 | 3333, 7}
	someTimes = func() (times []int64) {
		for i := range int64(2000) {
			times = append(times, i*1924423250-1<<60)
		}
		return times
	}()
)

func sample(t testing.TB, binary bool, version int) []byte {
	return written(t, New(binary, version,
		NewRecord("FBXHeaderExtension").With(NewRecord("FBXVersion", Int32(version))),
		NewRecord("Objects").With(
			NewRecord("Model", Int64(1<<53+1), ObjectName("a::\"b\"\n}", "Model"), String("; x")).With(
				NewRecord("Type", Letter('R'), Float64(0.1), Int32(-7))),
			NewRecord("KeyTime", Int64Array(someTimes)),
			NewRecord("KeyValueFloat", Float32Array([]float32{0.1, -1e-30, 3e38})),
			NewRecord("KeyAttrDataFloat", WordArray(someWords)),
			NewRecord("None", Int32Array(nil)))).Edit())
}

func TestValuesReadBackInEveryForm(t *testing.T) {
	for _, binary := range []bool{true, false} {
		for _, version := range []int{7100, 7400, 7700} {
			t.Run(fmt.Sprint(binary, version), func(t *testing.T) {
				data := sample(t, binary, version)
				f := parsed(t, data)
				if !Sniff(data, data) || f.Binary != binary || f.Version != version || f.Warnings != nil {
					t.Errorf("binary %v, version %d, warnings %v", f.Binary, f.Version, f.Warnings)
				}
				objects := f.Root.Child("Objects")
				model := objects.Child("Model")
				if name, class := model.Value(1).Name(); name != "a::\"b\"\n}" || class != "Model" || model.Value(0).Int() != 1<<53+1 || model.Value(2).Text() != "; x" {
					t.Errorf("the model is %d %q %q %q", model.Value(0).Int(), name, class, model.Value(2).Text())
				}
				if r := model.Child("Type"); r.Value(0).Text() != "R" || r.Value(0).IsNumber() || r.Value(1).Float() != 0.1 || r.Value(2).Int() != -7 || !r.Value(2).IsNumber() {
					t.Errorf("the scalars are %v", r.Values)
				}
				times := objects.Child("KeyTime").Value(0)
				if got, err := times.Int64s(); !slices.Equal(got, someTimes) || times.packed != binary {
					t.Errorf("the times differ: packed %v, %v", times.packed, err)
				}
				if got, err := objects.Child("KeyValueFloat").Value(0).Float32s(); !slices.Equal(got, []float32{0.1, -1e-30, 3e38}) {
					t.Errorf("floats %v, %v", got, err)
				}
				if got, err := objects.Child("KeyAttrDataFloat").Value(0).Words(); !slices.Equal(got, someWords) {
					t.Errorf("words %v, %v", got, err)
				}
				for _, r := range []*Record{objects.Child("None"), objects.Child("Missing").Child("Too")} {
					if got, err := r.Value(0).Float64s(); len(got) != 0 || err != nil {
						t.Errorf("no items read as %v, %v", got, err)
					}
				}
			})
		}
	}
}

func TestWordsArePrintedAsTheVersionWants(t *testing.T) {
	for version, want := range map[int]string{7100: "a: -1.5,-0,4.099946e-31,", 7200: "a: -1077936128,-2147483648,218434821,7"} {
		if text := string(sample(t, false, version)); !strings.Contains(text, want) {
			t.Errorf("version %d lacks %q", version, want)
		}
	}
}

func TestTextEditsKeepTheStyle(t *testing.T) {
	before := opening + `A:  {
  Keep: 1.50,"x" ; why
  ;KeyAttrFlags: Linear
  KeyAttrFlags: *2 {
    a: 4
,4
  } 
  Gone: 1
  Bare: 007
  Tight: {}
  Content: ,
 "AAAA"
}
`
	after := opening + `A:  {
  Keep: 1.50,"x" ; why
  KeyAttrFlags: *1 {
    a: 8
  } 
  Bare: 007 {
    Copy: 1.50,2
  }
  Next: "y"
  Tight: {
    In: 1
  }
  Content: ,
 "AAAA"
  Last: 2
}
Top: 3
`
	for name, encode := range map[string]func(string) string{
		"LF":   func(s string) string { return s },
		"CRLF": func(s string) string { return "\ufeff" + strings.ReplaceAll(s, "\n", "\r\n") },
		"CR":   func(s string) string { return strings.ReplaceAll(s, "\n", "\r") },
		"UTF-16": func(s string) string {
			wide, _ := unicode.UTF16(unicode.BigEndian, unicode.UseBOM).NewEncoder().String(s)
			return wide
		},
	} {
		f := parsed(t, []byte(encode(before)))
		a, e := f.Root.Child("A"), f.Edit()
		e.Replace(a.Child("KeyAttrFlags"), NewRecord("KeyAttrFlags", Int32Array([]int32{8})))
		e.Replace(a.Child("Gone"))
		e.Replace(a.Child("Bare"), a.Child("Bare"), NewRecord("Next", String("y")))
		e.Append(a.Child("Bare"), NewRecord("Copy", a.Child("Keep").Value(0), Int32(2)))
		e.Append(a.Child("Tight"), NewRecord("In", Int32(1)))
		e.Append(a, NewRecord("Last", Int32(2)))
		e.Append(f.Root, NewRecord("Top", Int32(3)))
		if got := string(written(t, e)); got != encode(after) {
			t.Errorf("%s: got\n%s", name, got)
		}
		if got := string(written(t, f.Edit())); got != encode(before) {
			t.Errorf("%s: editing changed the file to\n%s", name, got)
		}
	}
}

func TestBinaryEditsGiveWhatWritingAfreshDoes(t *testing.T) {
	for _, version := range []int{7400, 7500} {
		times, added := NewRecord("KeyTime", Int64Array(someTimes)), NewRecord("P", String("new"))
		build := func(first ...*Record) []byte {
			return written(t, New(true, version, NewRecord("A").With(first...), NewRecord("B").With(NewRecord("C").With(times))).Edit())
		}
		f := parsed(t, build(NewRecord("Gone", Int32(1)), NewRecord("Bare", Int32(2))))
		a, e := f.Root.Child("A"), f.Edit()
		e.Replace(a.Child("Gone"))
		e.Append(a.Child("Bare"), added)
		e.Append(a, f.Root.Child("B").Child("C"))
		if !bytes.Equal(written(t, e), build(NewRecord("Bare", Int32(2)).With(added), NewRecord("C").With(times))) {
			t.Errorf("version %d differs", version)
		}
		content, _ := e.Content()
		packed := f.Root.Child("B").Child("C").Child("KeyTime").Value(0).raw
		if !slices.ContainsFunc(content, func(part []byte) bool { return &part[len(part)-1] == &packed[len(packed)-1] }) {
			t.Error("an untouched array was copied")
		}
	}
}

func TestOffsetsPast32BitsAreRefused(t *testing.T) {
	large := NewRecord("Content", Raw(make([]byte, 1<<20)))
	if _, err := New(true, 7400, slices.Repeat([]*Record{large}, 4096)...).Edit().Content(); err == nil || !strings.Contains(err.Error(), "4 GiB") {
		t.Errorf("got %v", err)
	}
}

func TestDamageIsNamed(t *testing.T) {
	good := sample(t, true, 7400)
	array := bytes.Index(good, []byte("KeyTime")) + len("KeyTime")
	patched := func(at int, x uint32) string {
		data := bytes.Clone(good)
		le.PutUint32(data[at:], x)
		return string(data)
	}
	deep := NewRecord("A")
	for range 1001 {
		deep = NewRecord("A").With(deep)
	}
	for data, want := range map[string]string{
		patched(len(magic), 6100):                        "save it as FBX 2011",
		patched(headerSize+4, 1<<30):                     "byte 27: record \"FBXHeaderExtension\" claims 1073741824 values",
		patched(array+1, 1<<31):                          fmt.Sprintf("byte %d: value 1 of \"KeyTime\" claims 2147483648 numbers", array),
		patched(array+1, 2001):                           "fewer than that",
		patched(array+1, 1999):                           "more than that",
		patched(array+500, 0):                            "damaged",
		string(good[:array]):                             "cut short",
		string(written(t, New(true, 7400, deep).Edit())): "1,000 levels",
		"; FBX 6.1.0 project file\n?":                    "FBX 6.1, which is older",
		opening + "A: *3 {\na: 1,2\n}":                   "line 2: the array A claims 3 numbers, but holds 2",
		opening + "A: *2 {\na: 1,x\n}":                   "item 2 of an array is \"x\"",
		opening + "A: {\nB: {\n}":                        "line 2: A has no closing brace",
		opening + "\nA: \"x":                             "line 3: a string has no closing quote",
		opening + "A: 1\n}":                              "line 3: found \"}\"",
		opening + strings.Repeat("A: {", 2000):           "1,000 levels",
	} {
		f, err := Parse([]byte(data))
		if err == nil {
			walk(f.Root, func(r *Record) {
				if r.Value(0).Len() > 0 && err == nil {
					_, err = r.Value(0).Int64s()
				}
			})
		}
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestEveryCutOfABinaryFileIsNoticed(t *testing.T) {
	data := sample(t, true, 7500)
	for n := len(magicWords); n < int(parsed(t, data).Root.end)+len(footerID); n++ {
		if f, err := Parse(data[:n]); err == nil && f.Warnings == nil || err != nil && !strings.Contains(err.Error(), cutShort) {
			t.Fatalf("cut at %d: %v", n, err)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, binary := range []bool{true, false} {
		for _, version := range []int{7100, 7500} {
			f.Add(written(f, New(binary, version, NewRecord("A", String("x"), Float64(1)).With(NewRecord("B", WordArray(someWords)))).Edit()))
		}
	}
	f.Add(sample(f, true, 7400))
	f.Add([]byte(opening + "A: ,\"x\" {B: T,1, ;c\n C: *1;{\n{a:1,}}"))
	f.Fuzz(func(t *testing.T, data []byte) {
		file, err := Parse(data)
		if err != nil {
			return
		}
		e, count := file.Edit(), 0
		walk(file.Root, func(r *Record) {
			for _, v := range r.Values {
				_, _ = v.Name()
				_, _ = v.Float(), v.IsNumber()
				_, _ = v.Words()
				if items, err := v.Float64s(); err == nil && len(items) != v.Len() {
					t.Fatalf("%d items, want %d", len(items), v.Len())
				}
			}
			if count++; len(r.Children) == 0 {
				e.Append(r, NewRecord("New", Int32(1)))
				count++
			}
		})
		edited, err := Parse(written(t, e))
		if err != nil {
			if !strings.Contains(err.Error(), "1,000 levels") {
				t.Fatalf("the edited file does not parse: %v", err)
			}
			return
		}
		if walk(edited.Root, func(*Record) { count-- }); count != 0 {
			t.Fatalf("the edited file lacks %d records", count)
		}
	})
}

func TestFixturesAgree(t *testing.T) {
	var lists [2][]string
	for i, name := range []string{"wave.fbx", "wave-text.fbx"} {
		data, err := os.ReadFile("../../../testdata/" + name)
		if err != nil {
			t.Fatal(err)
		}
		walk(parsed(t, data).Root.Child("Objects"), func(r *Record) {
			for _, v := range r.Values {
				name, class := v.Name()
				items, _ := v.Float32s()
				words, _ := v.Words()
				switch {
				case v.IsNumber():
					lists[i] = append(lists[i], fmt.Sprint(r.Name, v.Float()))
				case r.Name == "KeyAttrDataFloat":
					lists[i] = append(lists[i], fmt.Sprint(r.Name, words))
				default:
					lists[i] = append(lists[i], fmt.Sprint(r.Name, name, class, items))
				}
			}
		})
	}
	if !slices.Equal(lists[0], lists[1]) || len(lists[0]) < 100 {
		t.Errorf("binary has\n%v\nand text\n%v", lists[0], lists[1])
	}
}
