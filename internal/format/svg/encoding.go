package svg

import (
	"fmt"
	"regexp"
	"strings"
	"sync"
	"unicode/utf8"

	"golang.org/x/text/encoding/htmlindex"

	"github.com/taper/taper/internal/base/warning"
	"github.com/taper/taper/internal/format/textenc"
)

var declaration = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^\s*<\?xml\s[^>]*?encoding\s*=\s*["']([^"']*)["']`)
})

// decode brings a file to UTF-8. A legacy encoding that it declares is noted, if
// the text can be written back in it unchanged; otherwise the declaration is mended.
func (d *Document) decode(data []byte) error {
	narrow, _ := textenc.Narrow(data)
	marked := len(narrow) != len(data) // a byte-order mark outranks the declaration
	d.text = string(narrow)
	at := declaration().FindStringSubmatchIndex(d.text[:min(len(d.text), 200)])
	name := "utf-8"
	if at != nil {
		name = strings.ToLower(d.text[at[2]:at[3]])
	}
	if marked || strings.HasPrefix(name, "utf") {
		if !utf8.ValidString(d.text) {
			d.text = textenc.Legible(d.text)
			d.Warnings.Add(warning.Assumed, "the text is not UTF-8 and declares no other encoding; it was read as Windows-1252")
		}
	} else {
		legacy, err := htmlindex.Get(name)
		if err == nil {
			d.text, err = legacy.NewDecoder().String(d.text)
		}
		if err != nil || !strings.Contains(d.text, "<?xml") {
			return fmt.Errorf("the encoding %q is not known; save the file as UTF-8", name)
		}
		if again, err := legacy.NewEncoder().String(d.text); err == nil && again == string(narrow) {
			d.encoding = legacy
		}
	}
	if d.encoding == nil && name != "utf-8" {
		at = declaration().FindStringSubmatchIndex(d.text)
		d.text = d.text[:at[2]] + "UTF-8" + d.text[at[3]:]
	}
	return nil
}
