package main

import (
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

// startProgress shows a bar on standard error, if that is a terminal. It returns
// the functions that count a file and that remove the bar.
func (c *console) startProgress(total int) (count, stop func()) {
	file, ok := c.stderr.(*os.File)
	if !ok || !term.IsTerminal(int(file.Fd())) || os.Getenv("TERM") == "dumb" {
		return nil, func() {}
	}
	bar := progressbar.NewOptions(total, progressbar.OptionSetWriter(file), progressbar.OptionShowCount(),
		progressbar.OptionThrottle(50*time.Millisecond), progressbar.OptionSetWidth(30), progressbar.OptionClearOnFinish())
	// The bar is decoration, so a failure to draw it is not reported.
	locked := func(draw func()) func() {
		return func() {
			c.mutex.Lock()
			defer c.mutex.Unlock()
			draw()
		}
	}
	locked(func() { c.makeRoom, c.redraw = func() { _ = bar.Clear() }, func() { _ = bar.RenderBlank() } })()
	return locked(func() { _ = bar.Add(1) }), locked(func() { _, c.makeRoom, c.redraw = bar.Finish(), func() {}, func() {} })
}
