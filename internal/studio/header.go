package studio

import (
	"bytes"
	_ "embed"
	"strings"
)

// header is the top bar of both pages. A line that starts with <!-- only NAME -->
// is for the page of that name alone.
//
//go:embed header.html
var header string

const headerMark = "<!-- The server puts header.html here. -->"

// withHeader returns the named page with its header in place of the mark.
func withHeader(name string, html []byte) []byte {
	var own []byte
	for line := range strings.Lines(header) {
		if line = strings.TrimPrefix(line, "<!-- only "+name+" -->"); !strings.HasPrefix(line, "<!-- only ") {
			own = append(own, line...)
		}
	}
	return bytes.Replace(html, []byte(headerMark), bytes.TrimRight(own, "\r\n"), 1)
}
