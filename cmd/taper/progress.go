package main

import (
	"fmt"
	"io"
	"os"
	"strings"
	"time"

	"golang.org/x/term"
)

// startProgress shows a bar on standard error, if that is a terminal. It returns
// the function that counts a file, or nil.
func (c *console) startProgress(total int) (count func()) {
	file, ok := c.stderr.(*os.File)
	if !ok || !term.IsTerminal(int(file.Fd())) || os.Getenv("TERM") == "dumb" || isPipe(c.results) {
		return nil
	}
	columns, _, err := term.GetSize(int(file.Fd()))
	if err != nil || columns == 0 {
		columns = 80
	}
	done, shown, started := 0, 0, time.Now()
	var drawn time.Time
	// The bar is decoration, so a failure to draw it is not reported.
	erase := func() { _, _ = fmt.Fprintf(file, "\r%*s\r", shown, "") }
	draw := func() {
		line := progressLine(done, total, time.Since(started), columns)
		shown, drawn = max(shown, len(line)), time.Now()
		_, _ = fmt.Fprintf(file, "\r%-*s", shown, line)
	}
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.makeRoom, c.redraw = erase, draw
	draw()
	return func() {
		c.mutex.Lock()
		defer c.mutex.Unlock()
		if done++; time.Since(drawn) > 50*time.Millisecond {
			c.redraw()
		}
	}
}

// stopProgress removes any bar for good.
func (c *console) stopProgress() {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.makeRoom()
	c.makeRoom, c.redraw = func() {}, func() {}
}

// isPipe reports whether another program gets what is written, and may print it over a bar at any moment.
func isPipe(w io.Writer) bool {
	file, ok := w.(*os.File)
	if !ok {
		return false
	}
	info, err := file.Stat()
	return err == nil && info.Mode()&(os.ModeNamedPipe|os.ModeSocket) != 0
}

// progressLine is short of a terminal's width, since a line that wraps cannot be erased.
func progressLine(done, total int, elapsed time.Duration, columns int) string {
	const width = 30
	line := fmt.Sprintf("[%-*s] %d/%d", width, strings.Repeat("#", width*done/total), done, total)
	if done > 0 && elapsed >= time.Second {
		line += fmt.Sprintf(", %v left", (elapsed / time.Duration(done) * time.Duration(total-done)).Round(time.Second))
	}
	if len(line) >= columns {
		line = line[width+3:]
	}
	return line[:min(len(line), columns-1)]
}
