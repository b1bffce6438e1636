package bvh

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/taper/taper/internal/base/warning"
)

// notANumber matches the ways in which C libraries print NaN.
var notANumber = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(?i)^[-+]?([qs]?nan[qs]?(\(\w*\))?|1[.,]#(qnan|snan|ind)\d*)$`)
})

// findBlanks notes the columns that are NaN in every row, as exporters write a
// joint that they have no data for. A file of nothing else stays an error.
func (f *File) findBlanks() {
	var columns []int
	for line := range f.frames {
		words := f.words(line)
		for column := 0; line == 0 && column < f.Width && len(words) == f.Width; column++ {
			columns = append(columns, column)
		}
		if len(words) == f.Width {
			columns = slices.DeleteFunc(columns, func(column int) bool { return !notANumber().Match(words[column]) })
		}
		if len(columns) == 0 || len(columns) == f.Width {
			return
		}
	}
	f.blanks = map[int][]byte{}
	var names []string
	for _, j := range f.Joints {
		var channels []string
		for n, c := range j.Channels {
			if _, blank := slices.BinarySearch(columns, j.Column+n); !blank {
				continue
			}
			f.blanks[j.Column+n], channels = []byte("0"), append(channels, c.String())
			if c.Kind == Scale {
				f.blanks[j.Column+n] = []byte("1")
			}
		}
		if channels != nil {
			names = append(names, fmt.Sprintf("%s of %s", strings.Join(channels, ", "), quoted([]byte(j.Name))))
		}
	}
	const most = 3
	if len(names) > most {
		names = append(names[:most], fmt.Sprintf("those of %d more joints", len(names)-most))
	}
	if names != nil {
		f.Warnings.Add(warning.Repaired, "channels that are never a number are read as 0, or 1 for a scale: %s", strings.Join(names, "; "))
	}
}

// filled returns what stands for a word of a column: the word, unless it is a blank.
func (f *File) filled(column int, word []byte) []byte {
	if filler := f.blanks[column]; filler != nil && notANumber().Match(word) {
		return filler
	}
	return word
}
