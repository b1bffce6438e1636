package studio

import (
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"
)

var commandTalk = regexp.MustCompile(`(^|[\s(])(--[a-z]|-o )|taper info|SRC|NAME=`)

// Every text that the code behind the pages can say, whether or not a test provokes it.
func TestNoMessageReachesThePageWithAFlag(t *testing.T) {
	// These are about what no page does: other commands' outputs, batches and help.
	elsewhere := regexp.MustCompile(`_test\.go$|/(plots|training|raster|batch|analyze|studio|dev|acceptance|cmd)/|settings/(table|flat)\.go|` +
		`inbetween/(output|size|joints)\.go|pipeline/timemap\.go|svg/css_`)
	unreachable := regexp.MustCompile(`^--(plot|motion)\b|plot shows|--overwrite|give --format|name the file or give --path|want a value as for`)
	verbs, seen := regexp.MustCompile(`%(\[\d\])?[.\d]*[a-z]`), 0
	err := filepath.WalkDir(filepath.Join("..", ".."), func(path string, entry fs.DirEntry, err error) error {
		if err != nil || filepath.Ext(path) != ".go" || elsewhere.MatchString(filepath.ToSlash(path)) {
			return err
		}
		file, err := parser.ParseFile(token.NewFileSet(), path, nil, parser.SkipObjectResolution)
		if err != nil {
			return err
		}
		for node := range ast.Preorder(file) {
			if literal, ok := node.(*ast.BasicLit); ok && literal.Kind == token.STRING {
				if text, _ := strconv.Unquote(literal.Value); strings.Contains(text, " ") && commandTalk.MatchString(text) && !unreachable.MatchString(text) {
					seen++
					said := inPageWords(verbs.ReplaceAllString(text, "7"))
					if commandTalk.MatchString(said) && !restarts().MatchString(said) {
						t.Errorf("%s: the page would say: %s", path, said)
					}
				}
			}
		}
		return nil
	})
	if err != nil || seen < 100 {
		t.Errorf("%d messages were found: %v", seen, err)
	}
}

func TestControlsAreNamedAsThePagesLabelThem(t *testing.T) {
	pages := header
	for _, name := range []string{"index.html", "drawings.html"} {
		text, _ := page.ReadFile("page/" + name)
		pages += string(text)
	}
	for flag, c := range controls {
		if !regexp.MustCompile(`>\s*` + c.label + `( in)?\s*<`).MatchString(pages) {
			t.Errorf("--%s is called %q, which no page shows", flag, c.label)
		}
	}
}

func TestRefusalsAndWarningsAreInThePagesWords(t *testing.T) {
	s := opened(t, fixture("walk.bvh"))
	for members, want := range map[string]string{
		`"speed":-2`:                       "Speed: it must be a number above 0; to play backward, tick Reverse",
		`"speed":"--reverse"`:              "Speed: it must be a number above 0",
		`"speed":2,"duration":"1s"`:        "Speed and Duration both set the length; use one",
		`"duration":"soon"`:                `Duration soon: "soon" is not a time`,
		`"fps":"fast"`:                     "Rate: ",
		`"trim":"3s:1s"`:                   "The trim from 3s to 1s: the start is after the end; to play backward, tick Reverse",
		`"trim":"9s:"`:                     "Trim in 9s: ",
		`"trim":":9s"`:                     "Trim out 9s ends after the clip does",
		`"pin":["9s=1s"]`:                  "the pin of 9s at 1s: ",
		`"pin":["1s=9s"]`:                  "lengthen that with Duration",
		`"pin":["1s=2s","2s=1s"]`:          "the pin of 1s at 2s and the pin of 2s at 1s are out of order",
		`"pin":["x"]`:                      `The pin of x: "x" is not a time`,
		`"accel":[0.9]`:                    "for a stronger ease, raise Gain",
		`"accel":[0.1],"accel-gain":0`:     "Gain: it must be a number above 0",
		`"profile":[0,0]`:                  "Profile: all speeds are 0",
		`"ease":"wobble"`:                  "Ease wobble: ",
		`"ramp":["1s=2"],"along":"pose"`:   "A ramp only paces time, so Along must be Time",
		`"ramp":["1s=2","1s=3"]`:           "the ramp's values at 1s and 1s are at one moment",
		`"ramp":["1s=0"]`:                  "The ramp's value at 1s: ",
		`"hold":["9s=1s"]`:                 "the hold on 9s: ",
		`"hold":["1s=1s","1s=2s"]`:         "the holds on 1s and 1s are at one moment",
		`"hold":["1s=3s"],"duration":"2s"`: "Duration 2s: ",
		`"cycle":"3s:1s"`:                  "Cycle 3s:1s: ",
		`"split":["run=3s:1s"]`:            `The part "run": the start is after the end`,
		`"split":["a --speed=3s:1s"]`:      `The part "a --speed": `,
		`"split":["run=9s:"]`:              `The part "run": it starts after the clip ends`,
		`"split":["run=x:1s"]`:             `The part "run": "x" is not a time`,
		`"split":["=0s:1s"]`:               "A part needs a name",
		`"split":["a=0s:1s","a=1s:2s"]`:    `Two clips would be named "a"; give one another name`,
		`"repeat":2,"trim":":0.7s"`:        "turn on Close",
		`"cycle":"often"`:                  "Cycle often: it must be auto",
		`"repeat":0`:                       `The recipe key "repeat": it must be a whole number above 0`,
		`"on":1.5`:                         "Play on: it must be a whole number above 0",
		`"root-motion":"some"`:             "On the spot some: ",
		`"loop":true,"root":"Tail"`:        `the recipe key "root": no node "Tail"`,
		`"max-error":"far"`:                `The recipe key "max-error" far: `,
		`"ground-speed":1,"speed":2`:       `The recipe key "ground-speed" sets the length, so it excludes Speed and Duration`,
		`"along":"node:a --speed b"`:       `no node "a --speed b"`,
	} {
		state := `"clips":[{` + members + `}]`
		if strings.HasPrefix(members, `"split"`) {
			state = `"file":{` + members + `},"clips":[{},{}]`
		}
		body, err := s.answer(s.routes["preview"], []byte(`{"state":{`+state+`}}`))
		_, said, _ := strings.Cut(string(body), `"warnings":`)
		if err != nil {
			said = inPageWords(err.Error())
		}
		if !strings.Contains(said, want) || commandTalk.MatchString(said) && !commandTalk.MatchString(want) {
			t.Errorf("%s: the page says %q, want %q in it", members, said, want)
		}
	}
}
