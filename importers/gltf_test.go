package importers_test

import (
	"bytes"
	"encoding/base64"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/taper/taper/importers"
)

// listOf joins a count of JSON values, in which # stands for each one's index plus one.
func listOf(count int, value string) string {
	values := make([]string, count)
	for i := range values {
		values[i] = strings.ReplaceAll(value, "#", fmt.Sprint(i+1))
	}
	return strings.Join(values, ",")
}

// asking returns a glTF with two key times in accessor 0 and view 0, a buffer that
// goes on with some data, a placeholder buffer, and the given parts besides.
func asking(samplers, accessors, views string, data []byte) string {
	data = append([]byte{0, 0, 0, 0, 0, 0, 0x80, 0x3f}, data...)
	return fmt.Sprintf(`{"asset":{"version":"2.0"},"extensionsUsed":["KHR_meshopt_compression"],"animations":[{"samplers":[%s]}],
		"accessors":[{"bufferView":0,"componentType":5126,"count":2,"type":"SCALAR"},%s],"bufferViews":[{"buffer":0,"byteLength":8},%s],
		"buffers":[{"byteLength":%d,"uri":"data:;base64,%s"},{"byteLength":2000000000}]}`,
		samplers, accessors, views, len(data), base64.StdEncoding.EncodeToString(data))
}

func allocatedBy(work func()) uint64 {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	work()
	runtime.ReadMemStats(&after)
	return after.TotalAlloc - before.TotalAlloc
}

func TestSmallGLTFThatAsksForMuchIsRefusedBeforeAllocating(t *testing.T) {
	const (
		sampler = `{"input":0,"output":#}`
		floats  = `{"componentType":5126,"type":"SCALAR",`
		pair    = floats + `"bufferView":#,"count":2}`
		plain   = `{"buffer":0,"byteLength":8}`
		nodes   = `{"asset":{"version":"2.0"},"nodes":[%s,%s]}`
	)
	one := listOf(1, sampler)
	// Each byte of this stream is a block of 256 zeros: 400 MB in all.
	zeros := slices.Concat([]byte{0xa1}, bytes.Repeat([]byte{0xaa}, 100_000_000/256), make([]byte, 24))
	damaged := slices.Clone(zeros)
	damaged[len(zeros)-25] = 0xff
	packed := func(length int) string {
		return fmt.Sprintf(`{"buffer":1,"byteLength":%d,"extensions":{"KHR_meshopt_compression":
			{"buffer":0,"byteOffset":8,"byteLength":%d,"count":100000000,"byteStride":4,"mode":"ATTRIBUTES"}}}`, length, len(zeros))
	}
	for name, c := range map[string]struct{ text, words string }{
		"values without a view":  {asking(one, floats+`"count":400000000}`, plain, nil), "have no data"},
		"times without a view":   {asking(`{"input":1,"output":1}`, floats+`"count":200000000}`, plain, nil), "have no data"},
		"sparse without data":    {asking(one, floats+`"count":400000000,"sparse":{"count":400000000,"indices":{"bufferView":1,"componentType":5125},"values":{"bufferView":1}}}`, plain, nil), "do not fit"},
		"count past the view":    {asking(one, floats+`"bufferView":1,"count":400000000}`, plain, nil), "do not fit in the 8 bytes"},
		"count past 32 bits":     {asking(one, floats+`"bufferView":1,"count":4294967298}`, plain, nil), "limit of 500 million"},
		"negative offset":        {asking(one, floats+`"bufferView":1,"count":2,"byteOffset":-4}`, plain, nil), "do not fit"},
		"huge stride":            {asking(one, listOf(1, pair), `{"buffer":0,"byteLength":8,"byteStride":2147483647}`, nil), "do not fit"},
		"short stride":           {asking(one, listOf(1, pair), `{"buffer":0,"byteLength":8,"byteStride":2}`, nil), "byteStride"},
		"view past its buffer":   {asking(one, listOf(1, pair), `{"buffer":0,"byteOffset":2147483647,"byteLength":2147483647}`, nil), "do not fit in the 8 bytes of buffer 0"},
		"view without data":      {asking(one, floats+`"bufferView":1,"count":400000000}`, `{"buffer":1,"byteLength":1600000000}`, nil), "has no data"},
		"one accessor, shared":   {asking(listOf(6000, `{"input":0,"output":1}`), floats+`"bufferView":1,"count":100000}`, `{"buffer":0,"byteLength":400000}`, make([]byte, 400000)), "limit of 500 million"},
		"one stream, many views": {asking(listOf(6, sampler), listOf(6, pair), listOf(6, packed(400_000_000)), zeros), "limit of 500 million"},
		"stream past its view":   {asking(one, listOf(1, pair), packed(8), zeros), "do not make its 8 bytes"},
		"count past the stream":  {asking(one, floats+`"bufferView":1,"count":100000002}`, packed(400_000_000), zeros), "do not fit"},
		"stream damaged at last": {asking(one, listOf(1, pair), packed(400_000_000), damaged), "ends early"},
		"cycle":                  {fmt.Sprintf(nodes, listOf(5000, `{"children":[#]}`), `{"children":[0]}`), "cycle"},
		"deep nodes":             {fmt.Sprintf(nodes, listOf(1000, `{"children":[#]}`), `{}`), "limit of 1,000 levels"},
		"deep JSON":              {`{"extras":` + strings.Repeat("[", 1_000_000), "limit of 1,000 levels"},
	} {
		var err error
		used := allocatedBy(func() { _, err = importers.Read(strings.NewReader(c.text), importers.Options{}) })
		if err == nil || !strings.Contains(err.Error(), c.words) || used > 50<<20 {
			t.Errorf("%s: allocated %d MB, with the error %v; want little, and %q", name, used>>20, err, c.words)
		}
	}
}

func TestASidecarNamedManyWaysIsReadOnce(t *testing.T) {
	dir := t.TempDir()
	text := `{"asset":{"version":"2.0"},"buffers":[` + listOf(200, `{"byteLength":4,"uri":"#/../data.bin"}`) + `]}`
	for name, data := range map[string][]byte{"many.gltf": []byte(text), "data.bin": make([]byte, 1<<20)} {
		if err := os.WriteFile(filepath.Join(dir, name), data, 0o644); err != nil {
			t.Fatal(err)
		}
	}
	var err error
	if used := allocatedBy(func() { _, err = importers.Open(filepath.Join(dir, "many.gltf"), importers.Options{}) }); err != nil || used > 20<<20 {
		t.Errorf("allocated %d MB for a file of 1 MB (error: %v)", used>>20, err)
	}
}

func TestAGLBCutAnywhereIsSaidToBeCutShort(t *testing.T) {
	whole, err := os.ReadFile("../testdata/walk.glb")
	if err != nil {
		t.Fatal(err)
	}
	for n := 1; n < len(whole); n++ {
		if _, err := importers.Read(bytes.NewReader(whole[:n]), importers.Options{}); err == nil || !strings.Contains(err.Error(), "cut short") {
			t.Fatalf("the first %d of %d bytes gave the error %v", n, len(whole), err)
		}
		n += n / 500
	}
}
