package timebase

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
)

// SplitMoments returns the entries of some lists, which have commas between them.
func SplitMoments(lists []string) (entries []string) {
	for _, list := range lists {
		entries = append(entries, strings.Split(list, ",")...)
	}
	return entries
}

var (
	endsWhole   = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`(^|=)\s*\d+$`) })
	startsWhole = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`^\d+(ms|s|f|%)?\s*(=|$)`) })
)

// Pointed returns a list of A or A=B with a point for each comma that could be a
// decimal one, and reports whether there is any.
func Pointed(list string) (pointed string, doubtful bool) {
	entries := strings.Split(list, ",")
	if strings.Contains(list, ".") || isSeries(entries) {
		return list, false
	}
	read := entries[:1:1]
	for _, entry := range entries[1:] {
		if last := &read[len(read)-1]; endsWhole().MatchString(*last) && startsWhole().MatchString(entry) && strings.Count(*last+entry, "=") < 2 {
			*last += "." + entry
		} else {
			read = append(read, entry)
		}
	}
	return strings.Join(read, ","), len(read) < len(entries)
}

// isSeries reports whether entries are three or more whole numbers in order.
func isSeries(entries []string) bool {
	values := make([]int, len(entries))
	for i, entry := range entries {
		var err error
		if values[i], err = strconv.Atoi(entry); err != nil {
			return false
		}
	}
	return len(values) > 2 && slices.IsSorted(values)
}
