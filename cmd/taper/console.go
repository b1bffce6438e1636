package main

import (
	"encoding/json"
	"fmt"
	"io"
	"os"
	"strconv"
	"strings"
	"sync"
	"unicode"

	"github.com/taper/taper/internal/base/fault"
	"github.com/taper/taper/internal/base/files"
	"github.com/taper/taper/internal/run/pipeline"
)

// A console sends results to standard output and all else to standard error.
type console struct {
	stdin          io.Reader
	stdout, stderr io.Writer
	// results is standard output, unless the output file itself goes there.
	results     io.Writer
	failedWrite error
	mutex       sync.Mutex
	// These take a progress bar away before a line, and bring it back.
	makeRoom, redraw func()
	// given has the flags of the command line, as they were spelt.
	given map[string]bool
}

func newConsole(stdin io.Reader, stdout, stderr io.Writer) *console {
	return &console{stdin: stdin, stdout: stdout, stderr: stderr, results: stdout, makeRoom: func() {}, redraw: func() {}, given: map[string]bool{}}
}

// write sends text to the results as it is.
func (c *console) write(text string) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.makeRoom()
	defer c.redraw()
	if _, err := io.WriteString(c.results, text); err != nil && c.failedWrite == nil {
		c.failedWrite = fmt.Errorf("cannot write the results: %w", err)
	}
}

// result prints a line of results.
func (c *console) result(format string, args ...any) {
	c.write(printable(fmt.Sprintf(format, args...)) + "\n")
}

// json prints a value on one line.
func (c *console) json(value any) error {
	text, err := compact(value)
	if err == nil {
		c.write(text + "\n")
	}
	return err
}

func compact(value any) (string, error) {
	var line strings.Builder
	encoder := json.NewEncoder(&line)
	encoder.SetEscapeHTML(false)
	err := encoder.Encode(value)
	return strings.TrimSuffix(line.String(), "\n"), err
}

// load reads a file, or standard input.
func (c *console) load(path string) ([]byte, error) {
	if path == pipeline.Stream {
		return files.ReadAll(c.stdin)
	}
	return files.Read(path)
}

// checkUnread refuses outputs that would replace any of the files that are read,
// among them one that standard input comes from.
func (c *console) checkUnread(read []string, outputs ...string) error {
	var inputs files.Set
	for _, path := range read {
		if file, isFile := c.stdin.(*os.File); path != pipeline.Stream {
			inputs.Add(path, "an input")
		} else if info, err := file.Stat(); isFile && err == nil {
			inputs.AddInfo(info, "standard input")
		}
	}
	for _, path := range outputs {
		if what := inputs.Label(path); what != "" && path != pipeline.Stream {
			return fmt.Errorf("%s: that is %s, and would be lost; choose another name", path, what)
		}
	}
	return nil
}

// save writes a file whole or not at all, or to standard output.
func (c *console) save(path string, parts ...[]byte) error {
	if path != pipeline.Stream {
		return files.Write(false, files.Entry{Path: path, Content: parts})
	}
	_, err := files.Content(parts).WriteTo(c.stdout)
	return fault.In("standard output", err)
}

// note sends text to standard error as it is.
func (c *console) note(text string) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.makeRoom()
	defer c.redraw()
	_, _ = io.WriteString(c.stderr, text) // there is nowhere left to report to
}

func (c *console) fail(err error) { c.note("taper: " + printable(err.Error()) + "\n") }

func (c *console) warn(file string, warnings []string) {
	for _, warning := range warnings {
		c.note("taper: warning: " + printable(file+": "+warning) + "\n")
	}
}

// slip warns of something in the command line itself, if there is anything.
func (c *console) slip(warning string) {
	if warning != "" && !c.given["quiet"] {
		c.note("taper: warning: " + printable(warning) + "\n")
	}
}

// printable escapes the control characters that a name from a file could use to
// command a terminal or to forge a line.
func printable(text string) string {
	if !strings.ContainsFunc(text, unicode.IsControl) {
		return text
	}
	var b strings.Builder
	for _, r := range text {
		if unicode.IsControl(r) {
			b.WriteString(strings.Trim(strconv.QuoteRune(r), "'"))
		} else {
			b.WriteRune(r)
		}
	}
	return b.String()
}

// seconds writes a time to the millisecond, or to three digits if it is shorter.
func seconds(t float64) string {
	if t > 0 && t < 0.1 {
		return strconv.FormatFloat(t, 'g', 3, 64) + " s"
	}
	return strings.TrimSuffix(strings.TrimRight(strconv.FormatFloat(t, 'f', 3, 64), "0"), ".") + " s"
}

// counted writes "1 key" or "2 keys".
func counted(n int, thing string) string {
	if n == 1 {
		return "1 " + thing
	}
	return fmt.Sprintf("%d %ss", n, thing)
}
