package format

import (
	"bytes"
	"errors"
	"strings"

	"github.com/taper/taper/internal/format/gltf"
	"github.com/taper/taper/internal/format/textenc"
)

// ErrUnknown reports content that is no format and no known mistake.
var ErrUnknown = errors.New("this is not " + Titles((*Format).Readable) + exportIt)

const exportIt = "; export it as FBX or glTF 2.0 (.glb) from the program that made it"

// mistakes are what people bring in place of a file that Taper reads.
var mistakes = []struct{ start, message string }{
	{"BLENDER", "this is a .blend file, which Taper does not read; in Blender, export it as glTF 2.0 (.glb)"},
	{"\x28\xb5\x2f\xfd", "this is Zstandard data, likely a compressed .blend file; in Blender, export it as glTF 2.0 (.glb)"},
	{"\x1f\x8b", "this is gzip data; unpack it first (.svgz unpacks to SVG), or if it is a .blend file, export it as glTF 2.0 (.glb)"},
	{"PK\x03\x04", "this is a ZIP archive; unpack it, and give Taper the file inside"},
	{"PK\x05\x06", "this is an empty ZIP archive"},
	{"7z\xbc\xaf", "this is a 7-Zip archive; unpack it, and give Taper the file inside"},
	{"Rar!", "this is a RAR archive; unpack it, and give Taper the file inside"},
	{"//Maya ASCII", "this is a Maya scene, which Taper does not read" + exportIt},
	{"FOR4", "this is a Maya scene, which Taper does not read" + exportIt},
	{"FOR8", "this is a Maya scene, which Taper does not read" + exportIt},
	{"#usda", "this is a USD file, which Taper does not read" + exportIt},
	{"PXR-USDC", "this is a USD file, which Taper does not read" + exportIt},
	{"\x00\x05\x16\x07", "this is a macOS resource file (._NAME), not the asset itself"},
	{"\x89PNG", "this is a PNG image, which holds no motion or paths"},
	{"\xff\xd8\xff", "this is a JPEG image, which holds no motion or paths"},
	{"%PDF", "this is a PDF or Illustrator file; save the drawing as SVG"},
}

// Sniff returns the format of some content.
func Sniff(data []byte) (*Format, error) {
	text, _ := textenc.Narrow(data[:min(len(data), 64<<10)])
	text = bytes.TrimLeft(text, " \t\r\n")
	for _, m := range mistakes {
		if bytes.HasPrefix(data, []byte(m.start)) || bytes.HasPrefix(text, []byte(m.start)) {
			return None, errors.New(m.message)
		}
	}
	switch {
	case len(text) == 0:
		return None, errors.New("the file is empty; copy or export it again")
	case gltf.IsLFSPointer(text):
		return None, errors.New("this is a Git LFS pointer, not the file itself; fetch it with git lfs pull")
	}
	if f := find(func(f *Format) bool { return f.Readable() && f.recognises(data, text) }); f != None {
		return f, nil
	}
	switch {
	case strings.HasPrefix("glTF", string(data[:min(len(data), 5)])), len(text) < 9 && strings.HasPrefix("HIERARCHY", string(text)):
		return None, errors.New("the file is cut short; copy or export it again")
	case len(bytes.Trim(text, "\x00")) == 0:
		return None, errors.New("the file starts with nothing but zero bytes; copy or export it again")
	}
	return None, ErrUnknown
}
