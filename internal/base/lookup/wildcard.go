package lookup

import (
	"path"
	"strings"
)

// plain hides the two characters that are special in paths but not in names.
var plain = strings.NewReplacer("/", "\x00", `\`, "\x01")

// Match reports whether a name fits a pattern of *, ? and [sets]. A malformed
// pattern fits nothing.
func Match(pattern, name string) bool {
	ok, err := path.Match(plain.Replace(pattern), plain.Replace(name))
	return ok && err == nil
}
