package acceptance

import (
	"bytes"
	"compress/zlib"
	byteorder "encoding/binary"
	"fmt"
	"io"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

const ticksPerSecond = 46186158000

// An fbxRecord holds its values as text, whichever form the file has. Binary
// values other than whole numbers and strings keep their bytes.
type fbxRecord struct {
	name     string
	values   []string
	children []*fbxRecord
}

// readFBXRecords returns the top of the tree. It trusts the file, and panics if it should not have.
func readFBXRecords(path string) *fbxRecord {
	data := must(os.ReadFile(path))
	if !bytes.HasPrefix(data, []byte("Kaydara FBX Binary")) {
		return textRecords(string(data))
	}
	r := fbxBytes{data: data, at: 23, width: 4}
	version := r.number(4)
	if version >= 7500 {
		r.width = 8
	}
	return &fbxRecord{name: "binary", values: []string{strconv.Itoa(version)}, children: r.records(len(data))}
}

type fbxBytes struct {
	data      []byte
	at, width int
}

func (r *fbxBytes) next(n int) []byte {
	r.at += n
	return r.data[r.at-n : r.at]
}

func (r *fbxBytes) number(size int) int {
	var b [8]byte
	copy(b[8-size:], r.next(size))
	return int(int64(byteorder.LittleEndian.Uint64(b[:])) >> (64 - 8*size))
}

func (r *fbxBytes) records(limit int) (list []*fbxRecord) {
	for r.at < limit {
		end, count, length := r.number(r.width), r.number(r.width), r.number(r.width)
		record := &fbxRecord{name: string(r.next(int(r.next(1)[0])))}
		if end == 0 {
			break
		}
		valuesEnd := r.at + length
		for range count {
			record.values = append(record.values, r.value()...)
		}
		if r.at != valuesEnd {
			panic(record.name + " misstates the length of its values")
		}
		if record.children = r.records(end); r.at != end {
			panic(record.name + " misstates its end")
		}
		list = append(list, record)
	}
	return list
}

var fbxValueSizes = map[byte]int{'B': 1, 'C': 1, 'Y': 2, 'I': 4, 'L': 8, 'F': 4, 'D': 8}

func (r *fbxBytes) value() (values []string) {
	kind := r.next(1)[0]
	switch kind {
	case 'S', 'R':
		return []string{string(r.next(r.number(4)))}
	case 'I', 'L':
		return []string{strconv.Itoa(r.number(fbxValueSizes[kind]))}
	case 'B', 'C', 'Y', 'F', 'D':
		return []string{string(kind) + string(r.next(fbxValueSizes[kind]))}
	}
	count, encoding, size := r.number(4), r.number(4), fbxValueSizes[kind-'a'+'A']
	array := fbxBytes{data: r.next(r.number(4))}
	if encoding == 1 {
		array.data = must(io.ReadAll(must(zlib.NewReader(bytes.NewReader(array.data)))))
	}
	if len(array.data) != count*size {
		panic("an array misstates its count")
	}
	if kind != 'i' {
		return []string{string(kind) + string(array.data)}
	}
	for range count {
		values = append(values, strconv.Itoa(array.number(size)))
	}
	return values
}

var fbxToken = regexp.MustCompile(`;.*|"[^"]*"|[{}]|[^\s,{}":]+:?`)

func textRecords(text string) *fbxRecord {
	open := []*fbxRecord{{name: "text"}}
	var last *fbxRecord
	for _, token := range fbxToken.FindAllString(text, -1) {
		parent := open[len(open)-1]
		switch {
		case token[0] == ';':
		case token == "{":
			open = append(open, last)
		case token == "}":
			open = open[:len(open)-1]
			if count, isArray := strings.CutPrefix(strings.Join(parent.values, ""), "*"); isArray {
				if parent.values, parent.children = parent.child("a").values, nil; count != strconv.Itoa(len(parent.values)) {
					panic(parent.name + " misstates its count")
				}
			}
		case strings.HasSuffix(token, ":"):
			last = &fbxRecord{name: strings.TrimSuffix(token, ":")}
			parent.children = append(parent.children, last)
		default:
			last.values = append(last.values, strings.Trim(token, `"`))
		}
	}
	return open[0]
}

func (r *fbxRecord) all(name string) []*fbxRecord {
	return slices.DeleteFunc(slices.Clone(r.children), func(c *fbxRecord) bool { return c.name != name })
}

// child returns an empty record where there is none.
func (r *fbxRecord) child(name string) *fbxRecord { return append(r.all(name), &fbxRecord{})[0] }

// seconds reads a pair of times from Properties70, where zero goes unsaid.
func (r *fbxRecord) seconds(start, stop string) (span [2]float64) {
	for _, p := range r.child("Properties70").children {
		if i := slices.Index([]string{start, stop}, p.values[0]); i >= 0 {
			span[i] = tickSeconds(p.values[4])
		}
	}
	return span
}

func tickSeconds(ticks string) float64 { return must(strconv.ParseFloat(ticks, 64)) / ticksPerSecond }

// keyFlags returns the flags of each key of a curve.
func (r *fbxRecord) keyFlags() (flags []string) {
	for i, count := range r.child("KeyAttrRefCount").values {
		flags = append(flags, slices.Repeat(r.child("KeyAttrFlags").values[i:i+1], must(strconv.Atoi(count)))...)
	}
	return flags
}

// differenceFrom finds the first difference between two trees. It passes over
// the records whose paths match; a property's path ends in its name.
func (r *fbxRecord) differenceFrom(want *fbxRecord, path string, free *regexp.Regexp) error {
	if r.name != want.name || !slices.Equal(r.values, want.values) {
		return fmt.Errorf("%s is %s %.200s, want %s %.200s", path, r.name, fmt.Sprintf("%q", r.values), want.name, fmt.Sprintf("%q", want.values))
	}
	pathOf := func(c *fbxRecord) string {
		if c.name == "P" {
			return path + "/" + c.values[0]
		}
		return path + "/" + c.name
	}
	isFree := func(c *fbxRecord) bool { return free.MatchString(pathOf(c)) }
	got, wanted := slices.DeleteFunc(slices.Clone(r.children), isFree), slices.DeleteFunc(slices.Clone(want.children), isFree)
	if len(got) != len(wanted) {
		return fmt.Errorf("%s %.60q has %d records, want %d", path, r.values, len(got), len(wanted))
	}
	for i, c := range wanted {
		if err := got[i].differenceFrom(c, pathOf(c), free); err != nil {
			return err
		}
	}
	return nil
}
