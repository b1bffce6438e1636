package importers_test

import (
	"bytes"
	"fmt"
	"reflect"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/exporters"
	"github.com/taper/taper/importers"
)

// tinyBVH is written as Taper writes.
const tinyBVH = `HIERARCHY
ROOT Hips
{
	OFFSET 0 0 0
	CHANNELS 4 Xposition Zrotation Xrotation Yrotation
	JOINT Arm
	{
		OFFSET 1.5 0 0
		CHANNELS 1 Zrotation
		End Site
		{
			OFFSET 0 2.5 0
		}
	}
}
MOTION
Frames: 3
Frame Time: 0.04
0.5 10 20 30 0
1.5 11 21 31 45
2.5 12 22 32 90
`

func readText(text string) (*anim.Document, error) {
	return importers.Read(strings.NewReader(text), importers.Options{})
}

func rewritten(t *testing.T, text string) (*anim.Document, string) {
	t.Helper()
	doc, err := readText(text)
	var out bytes.Buffer
	if err == nil {
		_, err = exporters.Write(&out, doc, exporters.Options{Format: doc.Format})
	}
	if err != nil {
		t.Fatal(err)
	}
	return doc, out.String()
}

func swapped(text string, pairs ...string) string { return strings.NewReplacer(pairs...).Replace(text) }

func wide(text string, order unicode.Endianness, mark unicode.BOMPolicy) string {
	out, _ := unicode.UTF16(order, mark).NewEncoder().String(text)
	return out
}

func TestUntidyBVHReadsAsTheCleanOne(t *testing.T) {
	clean, _ := rewritten(t, tinyBVH)
	for name, c := range map[string]struct{ text, warning string }{
		"CRLF":               {text: swapped(tinyBVH, "\n", "\r\n")},
		"CR":                 {text: swapped(tinyBVH, "\n", "\r")},
		"CR CR LF":           {text: swapped(tinyBVH, "\n", "\r\r\n")},
		"tabs":               {text: swapped(tinyBVH, " ", "\t")},
		"blank rows":         {text: "\n" + swapped(tinyBVH, "\n", " \n\t\n")},
		"no last line end":   {text: strings.TrimSpace(tinyBVH)},
		"DOS end mark":       {text: tinyBVH + "\x1a"},
		"letter case":        {text: swapped(strings.ToLower(tinyBVH), "hips", "Hips", "arm", "Arm", "rotation", "ROTATION")},
		"byte-order mark":    {text: "\ufeff" + tinyBVH},
		"UTF-16":             {text: wide(tinyBVH, unicode.LittleEndian, unicode.UseBOM)},
		"UTF-16, no mark":    {text: wide(tinyBVH, unicode.BigEndian, unicode.IgnoreBOM)},
		"decimal commas":     {text: swapped(tinyBVH, ".", ",")},
		"braces on the line": {text: swapped(tinyBVH, "Hips\n", "Hips ", "Arm\n", "Arm", "Site\n", "Site ")},
		"too few declared":   {swapped(tinyBVH, "Frames: 3", "Frames: 2"), "says 2 frames, but there are 3 rows"},
		"too many declared":  {swapped(tinyBVH, "Frames: 3", "Frames : 4000000000"), "but there are 3 rows"},
		"text after":         {tinyBVH + "made with a program\n", "from line 22 on"},
		"comments":           {"# a take\n" + tinyBVH, "comments"},
	} {
		t.Run(name, func(t *testing.T) {
			doc, out := rewritten(t, c.text)
			if !reflect.DeepEqual(doc.Nodes, clean.Nodes) || !reflect.DeepEqual(doc.Clips, clean.Clips) || out != tinyBVH {
				t.Errorf("it reads as %+v and is written as\n%s", doc, out)
			}
			if warnings := strings.Join(doc.Warnings, "\n"); !strings.Contains(warnings, c.warning) || (c.warning == "") != (warnings == "") {
				t.Errorf("the warnings are %q, want %q", warnings, c.warning)
			}
		})
	}
}

func TestBVHNamesComeBackAsTheyWere(t *testing.T) {
	for _, name := range []string{"Left Upper Arm", "rig:Arm", "#1 arm", "Arm #2", "Hips", "End", "End Site", "MOTION", "a{b}", "腕", "\x98\x72", "\x83\x7b", "\x83\x7d\x83\x7b\x83\x7b", "\x83\x7b\x83\x5c", "Bob\x92s", "\xc4rmel", "3"} {
		text := swapped(tinyBVH, "Arm", name)
		doc, out := rewritten(t, text)
		if legible := swapped(name, "\xc4", "Ä", "\x98\x72", "腕", "\x83\x7b", "ボ", "\x83\x7d", "マ", "\x83\x5c", "ソ", "\x92s", "’s"); len(doc.Nodes) != 3 || doc.Nodes[1].Name != legible || out != text {
			t.Errorf("%q reads as %+v and is written as\n%s", name, doc.Nodes, out)
		}
	}
}

func TestUnusualBVHHierarchies(t *testing.T) {
	head, _, _ := strings.Cut(tinyBVH, "Frames")
	for name, c := range map[string]struct{ text, want string }{
		"no End Site":    {swapped(tinyBVH, "\t\tEnd Site\n\t\t{\n\t\t\tOFFSET 0 2.5 0\n\t\t}\n", ""), "[-1 0] 3 channels 9 keys"},
		"two roots":      {swapped(tinyBVH, "MOTION", "ROOT Prop\n{\n\tOFFSET 0 0 0\n\tCHANNELS 0\n}\nMOTION"), "[-1 0 1 -1] 3 channels 9 keys"},
		"no channels":    {swapped(tinyBVH, "4 Xposition Zrotation Xrotation Yrotation", "0", "1 Zrotation", "5 Xposition Zrotation Xrotation Yrotation Xscale"), "[-1 0 1] 3 channels 9 keys"},
		"one frame":      {head + "Frames: 1\nFrame Time: 0.04\n1 2 3 4 5\n", "[-1 0 1] 3 channels 3 keys"},
		"without frames": {head + "Frames: 0\nFrame Time: 0.04\n", "[-1 0 1] 0 channels 0 keys"},
	} {
		doc, out := rewritten(t, c.text)
		var parents []int
		for _, node := range doc.Nodes {
			parents = append(parents, node.Parent)
		}
		if got := fmt.Sprint(parents, " ", len(doc.Clips[0].Channels), " channels ", doc.Clips[0].Keys(), " keys"); got != c.want || out != c.text {
			t.Errorf("%s: got %s, want %s; written as\n%s", name, got, c.want, out)
		}
	}
}

func TestDamagedBVHIsRefusedWithItsLine(t *testing.T) {
	for text, want := range map[string]string{
		swapped(tinyBVH, "31 45", "31"):                   "line 20: frame 1 has 4 values, but the skeleton has 5 channels",
		swapped(tinyBVH, "31 45", "31 45 6"):              "line 20: frame 1 has 6 values",
		swapped(tinyBVH, "21", "-1.#IND"):                 `line 20: value 3 of frame 1 is "-1.#IND"`,
		swapped(tinyBVH, "21", "nan"):                     `line 20: value 3 of frame 1 is "nan"`,
		swapped(tinyBVH, "1.5 11 21 31 45", "lost frame"): "line 20",
		swapped(tinyBVH, "32 90\n", "3"):                  "line 21: frame 2 has 4 values, but the skeleton has 5 channels; the file may be cut short",
		swapped(tinyBVH, "Xposition", "Wposition"):        "line 5: expected channel 1 of 4",
		swapped(tinyBVH, "CHANNELS 1", "CHANNELS 1e9"):    "line 10: expected channel 2 of 1000000000",
		swapped(tinyBVH, "0.04", "0"):                     "--source-fps",
		tinyBVH[:80]:                                      "cut short",
		"ROOT a\n{" + strings.Repeat("JOINT b\n{", 1000):  "1,000 levels",
	} {
		if _, err := readText(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestSVGSavedElsewhereReadsAsTheCleanOne(t *testing.T) {
	text := swapped(string(readFixture(t, "shapes.svg")), "packed", "côté")
	latin := swapped(text, "côté", "c\xf4t\xe9")
	clean, _ := rewritten(t, text)
	for name, variant := range map[string]string{
		"Windows":            "\ufeff" + swapped(text, "\n", "\r\n"),
		"UTF-16":             wide(swapped(text, "UTF-8", "UTF-16"), unicode.LittleEndian, unicode.UseBOM),
		"UTF-16 mislabelled": wide(text, unicode.BigEndian, unicode.UseBOM),
		"declared Latin-1":   swapped(latin, "UTF-8", "ISO-8859-1"),
		"undeclared Latin-1": latin,
	} {
		doc, out := rewritten(t, variant)
		if !reflect.DeepEqual(doc.Nodes, clean.Nodes) || !reflect.DeepEqual(doc.Clips, clean.Clips) {
			t.Errorf("%s reads differently: %+v", name, doc.Nodes)
		}
		if again, _ := rewritten(t, out); again.Nodes[0].Name != "côté-marker" || len(again.Warnings) > 0 {
			t.Errorf("%s: the output has %q and warns %q", name, again.Nodes[0].Name, again.Warnings)
		}
	}
}

func TestChannelThatIsNeverANumberIsZero(t *testing.T) {
	want := swapped(tinyBVH, " 45\n", " 0\n", " 90\n", " 0\n")
	for _, nan := range []string{"nan", "NaN", "-nan", "-nan(ind)", "1.#QNAN", "-1.#IND00", "1.#QNAN0"} {
		text := swapped(tinyBVH, "30 0\n", "30 "+nan+"\n", " 45\n", " "+nan+"\n", " 90\n", " "+nan+"\n")
		if doc, out := rewritten(t, text); out != want || len(doc.Warnings) != 1 || !strings.Contains(doc.Warnings[0], `Zrotation of "Arm"`) {
			t.Errorf("%s: warnings %q, and\n%s", nan, doc.Warnings, out)
		}
		if _, err := readText(swapped(text, "22", nan)); err == nil || !strings.Contains(err.Error(), "value 3 of frame 2") {
			t.Errorf("%s with a gap in another channel: %v", nan, err)
		}
	}
}
