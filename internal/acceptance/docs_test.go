package acceptance

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
)

// TestDocumentedCommands follows each page of the manual as a reader would, in a
// folder that holds testdata/ and a copy of its files. A fenced block counts by
// its info string:
//
//	sh                    every line is a taper command, which must succeed
//	sh skip               not run
//	json NAME, csv NAME   saved as NAME, for the commands after it
func TestDocumentedCommands(t *testing.T) {
	watchProduct() // It must look before the folder changes.
	root := must(filepath.Abs(moduleRoot))
	pages := append(must(filepath.Glob(moduleRoot+"/README.md")), must(filepath.Glob(moduleRoot+"/docs/*.md"))...)
	if len(pages) == 0 {
		t.Fatal("found no pages")
	}
	for _, page := range pages {
		t.Run(filepath.Base(page), func(t *testing.T) {
			steps, err := pageSteps(string(must(os.ReadFile(page))))
			if err != nil {
				t.Fatal(err)
			}
			t.Chdir(t.TempDir())
			for _, dir := range []string{".", "testdata"} {
				if err := os.CopyFS(dir, os.DirFS(filepath.Join(root, "testdata"))); err != nil {
					t.Fatal(err)
				}
			}
			for _, step := range steps {
				step.follow(t)
			}
		})
	}
}

// A pageStep is a file to save or, without one, a call of taper.
type pageStep struct {
	line       int
	file, text string
	args       []string
}

func (s pageStep) follow(t *testing.T) {
	t.Helper()
	if s.file != "" {
		if err := os.MkdirAll(filepath.Dir(s.file), 0o755); err != nil {
			t.Fatal(err)
		}
		writeFile(t, s.file, []byte(s.text))
	} else if code, stderr := taper(t, s.args...); code != 0 {
		t.Errorf("line %d: taper %s: exit %d\n%s", s.line, strings.Join(s.args, " "), code, stderr)
	}
}

func pageSteps(page string) (steps []pageStep, err error) {
	lines := strings.Split(strings.ReplaceAll(page, "\r\n", "\n"), "\n")
	for i := 0; i < len(lines); i++ {
		opening := strings.TrimSpace(lines[i])
		if !strings.HasPrefix(opening, "```") {
			continue
		}
		info := strings.TrimLeft(opening, "`")
		fence, rest := strings.TrimSuffix(opening, info), lines[i+1:]
		length := slices.IndexFunc(rest, func(line string) bool { return strings.TrimSpace(line) == fence })
		if length < 0 {
			return nil, fmt.Errorf("line %d: the block is never closed", i+1)
		}
		more, err := blockSteps(info, rest[:length], i+1)
		if err != nil {
			return nil, err
		}
		steps = append(steps, more...)
		i += length + 1
	}
	return steps, nil
}

// blockSteps reads the body of a block whose opening fence is on the given line.
func blockSteps(info string, body []string, line int) ([]pageStep, error) {
	language, label, _ := strings.Cut(strings.TrimSpace(info), " ")
	switch {
	case language == "sh" && label == "":
		return commandSteps(body, line+1)
	case slices.Contains([]string{"sh", "bash", "shell", "console"}, language) && label != "skip":
		return nil, fmt.Errorf("line %d: mark the block sh to run it, or sh skip", line)
	case (language == "json" || language == "csv") && label != "":
		if !filepath.IsLocal(label) {
			return nil, fmt.Errorf("line %d: %s is outside the page's folder", line, label)
		}
		return []pageStep{{line: line, file: label, text: strings.Join(body, "\n") + "\n"}}, nil
	}
	return nil, nil
}

func commandSteps(body []string, firstLine int) (steps []pageStep, err error) {
	for i := 0; i < len(body); i++ {
		line, command := firstLine+i, body[i]
		for strings.HasSuffix(command, `\`) && i+1 < len(body) {
			i++
			command = strings.TrimSuffix(command, `\`) + body[i]
		}
		words, err := shellWords(command)
		switch {
		case err != nil:
			return nil, fmt.Errorf("line %d: %w", line, err)
		case len(words) == 0:
		case words[0] == "taper":
			steps = append(steps, pageStep{line: line, args: words[1:]})
		case len(words) >= 3 && slices.Equal(words[:3], []string{"go", "run", "./cmd/taper"}):
			steps = append(steps, pageStep{line: line, args: words[3:]})
		default:
			return nil, fmt.Errorf("line %d: only taper can be run; move %q to a block marked sh skip", line, command)
		}
	}
	return steps, nil
}

// shellWords splits a command at spaces, minding quotes and comments. It refuses
// all else that a shell would act on, lest a command pass here and fail there.
func shellWords(command string) (words []string, err error) {
	var quote rune
	inWord := false
	extend := func(text string) {
		if !inWord {
			words, inWord = append(words, ""), true
		}
		words[len(words)-1] += text
	}
	for _, r := range command {
		switch {
		case quote != 0 && r == quote:
			quote = 0
		case quote == 0 && (r == '\'' || r == '"'):
			quote = r
			extend("")
		case quote == 0 && (r == ' ' || r == '\t'):
			inWord = false
		case quote == 0 && r == '#' && !inWord:
			return words, nil
		case quote == 0 && strings.ContainsRune("|&;<>()*?[{~", r), quote != '\'' && strings.ContainsRune("$`\\", r):
			return nil, fmt.Errorf("%q needs a shell; put it in single quotes, or mark the block sh skip", r)
		default:
			extend(string(r))
		}
	}
	if quote != 0 {
		return nil, errors.New("a quote is never closed")
	}
	return words, nil
}

// fenced lets the pages below write ~~~ for the fence that a raw string cannot hold.
func fenced(page string) string { return strings.ReplaceAll(page, "~~~", "```") }

func TestPagesBecomeSteps(t *testing.T) {
	got, err := pageSteps(fenced(`taper in prose
~~~json a.json
{}
~~~
~~~sh skip
go test ./...
~~~
  ~~~sh
  # a comment
  taper info "a b"'(c)' '' d#e # another
  go run ./cmd/taper retime \
    --reverse
  ~~~`))
	want := []pageStep{
		{line: 2, file: "a.json", text: "{}\n"},
		{line: 10, args: []string{"info", "a b(c)", "", "d#e"}},
		{line: 11, args: []string{"retime", "--reverse"}},
	}
	if err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, %v; want %+v", got, err, want)
	}
}

func TestNoDocumentedCommandIsPassedOver(t *testing.T) {
	for page, want := range map[string]string{
		"~~~sh\nls\n~~~":                   "line 2: only taper",
		"~~~sh\ntaper version | head\n~~~": "line 2: '|' needs a shell",
		"~~~sh\ntaper info \"$F\"\n~~~":    "line 2: '$' needs a shell",
		"~~~sh\ntaper info 'a\n~~~":        "line 2: a quote",
		"~~~bash\ntaper version\n~~~":      "line 1: mark the block",
		"~~~sh skpi\ntaper version\n~~~":   "line 1: mark the block",
		"~~~sh\ntaper version":             "line 1: the block is never closed",
		"~~~json ../a.json\n{}\n~~~":       "line 1: ../a.json is outside",
	} {
		if _, err := pageSteps(fenced(page)); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", page, err, want)
		}
	}
}
