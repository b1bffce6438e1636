package svg

import (
	"math"
	"strconv"
	"strings"

	"github.com/taper/taper/internal/maths/plane"
)

// A scanner reads the numbers and words of an attribute.
type scanner struct {
	text string
	at   int
}

func (s *scanner) peek() byte {
	if s.at < len(s.text) {
		return s.text[s.at]
	}
	return 0
}

// done skips space, and reports whether nothing is left.
func (s *scanner) done() bool {
	for s.at < len(s.text) && s.text[s.at] <= ' ' {
		s.at++
	}
	return s.at == len(s.text)
}

// accept skips space, and then a byte if that is next.
func (s *scanner) accept(c byte) bool {
	found := !s.done() && s.peek() == c
	if found {
		s.at++
	}
	return found
}

func (s *scanner) digits() bool {
	start := s.at
	for s.peek()-'0' < 10 {
		s.at++
	}
	return s.at > start
}

func (s *scanner) sign() {
	if s.peek() == '-' || s.peek() == '+' {
		s.at++
	}
}

// number reads as much as makes one number that float32 can hold, so that
// ".5.5" and "1-2" are two each. If there is none it moves only past space.
func (s *scanner) number() (float64, bool) {
	s.done()
	start := s.at
	s.sign()
	if s.digits(); s.peek() == '.' {
		s.at++
		s.digits()
	}
	if mantissa := s.at; s.peek()|0x20 == 'e' {
		s.at++
		if s.sign(); !s.digits() {
			s.at = mantissa // the e of "em"
		}
	}
	x, err := strconv.ParseFloat(s.text[start:s.at], 64)
	if err != nil || math.Abs(x) > math.MaxFloat32 {
		s.at = start
		return 0, false
	}
	return x, true
}

// word reads letters, or a percent sign, with no space before them.
func (s *scanner) word() string {
	start := s.at
	for s.peek()|0x20-'a' < 26 || s.peek() == '%' {
		s.at++
	}
	return s.text[start:s.at]
}

// parseNumbers reads a list of numbers with space or commas between them.
func parseNumbers(text string) (list []float64, ok bool) {
	for s := (scanner{text: text}); !s.done(); s.accept(',') {
		x, ok := s.number()
		if !ok {
			return list, false
		}
		list = append(list, x)
	}
	return list, true
}

// items splits a list at its semicolons. A last one ends the list.
func items(text string) []string {
	if text = strings.TrimSuffix(strings.TrimSpace(text), ";"); text == "" {
		return nil
	}
	return strings.Split(text, ";")
}

func pointOf(pair []float64) plane.Point { return plane.Point{X: pair[0], Y: pair[1]} }
