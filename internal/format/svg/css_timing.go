package svg

import (
	"math"
	"slices"
	"strings"
)

// The longhands of animation, in the order in which the shorthand is read and written.
const (
	cssDuration = iota
	cssTimingFunction
	cssDelay
	cssCount
	cssDirection
	cssFill
	cssState
	cssName
)

// cssSettings are the longhands of one animation, as written.
type cssSettings [cssName + 1]string

var (
	cssLonghands = cssSettings{"duration", "timing-function", "delay", "iteration-count", "direction", "fill-mode", "play-state", "name"}
	cssDefaults  = cssSettings{"0s", "ease", "0s", "1", "normal", "none", "running", "none"}
)

// A cssQuantity is a number times some power of a second.
type cssQuantity struct {
	value float64
	power int
}

// cssCalc works out a number, a time, or a calc() of them.
func cssCalc(text string, depth int) (q cssQuantity, ok bool) {
	const deepest = 32
	text = strings.ToLower(strings.TrimSpace(text))
	for _, operators := range []string{"+-", "*/"} {
		for i, open := len(text)-1, 0; i > 0 && depth < deepest; i-- {
			switch c := text[i]; {
			case c == ')':
				open++
			case c == '(':
				open--
			case open == 0 && strings.IndexByte(operators, c) >= 0 && (operators == "*/" || text[i-1] <= ' ' && i+1 < len(text) && text[i+1] <= ' '):
				a, okA := cssCalc(text[:i], depth+1)
				b, okB := cssCalc(text[i+1:], depth+1)
				q = map[byte]cssQuantity{
					'+': {a.value + b.value, a.power}, '-': {a.value - b.value, a.power},
					'*': {a.value * b.value, a.power + b.power}, '/': {a.value / b.value, a.power - b.power},
				}[c]
				return q, okA && okB && math.Abs(q.value) < longest && (operators == "*/" || a.power == b.power)
			}
		}
	}
	if inside, found := strings.CutPrefix(strings.TrimPrefix(text, "calc"), "("); found && depth < deepest {
		return cssCalc(strings.TrimSuffix(inside, ")"), depth+1)
	} else if number, found := strings.CutSuffix(text, "ms"); found {
		x, ok := cssFloat(number)
		return cssQuantity{x / 1000, 1}, ok
	} else if text, found = strings.CutSuffix(text, "s"); found {
		q.power = 1
	}
	q.value, ok = cssFloat(text)
	return q, ok
}

// fitsLonghand reports whether a word is a value of a longhand.
func fitsLonghand(longhand int, word string) bool {
	word = strings.ToLower(word)
	q, ok := cssCalc(word, 0)
	switch longhand {
	case cssDuration:
		return ok && q.power == 1 && q.value >= 0
	case cssDelay:
		return ok && q.power == 1
	case cssTimingFunction:
		name, _, called := strings.Cut(word, "(")
		return namedEasings[word] != "" || called && slices.Contains([]string{"cubic-bezier", "steps", "linear"}, name)
	case cssCount:
		return word == "infinite" || ok && q.power == 0 && q.value >= 0
	case cssDirection:
		return slices.Contains([]string{"normal", "reverse", "alternate", "alternate-reverse"}, word)
	case cssFill:
		return slices.Contains([]string{"none", "forwards", "backwards", "both"}, word)
	case cssState:
		return word == "running" || word == "paused"
	}
	return !ok && !strings.Contains(cssMask(word), "(")
}

func readShorthand(value string) (lists [len(cssLonghands)][]string, ok bool) {
	for _, item := range cssSplit(value, ",") {
		var given cssSettings
		for _, word := range cssWords(item) {
			i := 0
			for i < len(given) && (given[i] != "" || !fitsLonghand(i, word)) {
				i++
			}
			if i == len(given) {
				return lists, false
			}
			given[i] = word
		}
		for i, word := range given {
			if word == "" {
				word = cssDefaults[i]
			}
			lists[i] = append(lists[i], word)
		}
	}
	return lists, true
}

// cssSettings returns an element's animations by the cascade, and why none can follow a map, or "".
// A value that is not valid is passed over, as browsers do.
func (e *Element) cssSettings() (all []cssSettings, kept string) {
	var lists [len(cssLonghands)][]string
	for _, d := range e.Declarations() {
		part, found := strings.CutPrefix(strings.TrimPrefix(d.Name, "-webkit-"), "animation")
		if !found {
			continue
		}
		part = strings.TrimPrefix(part, "-")
		value, valid := strings.ToLower(d.Value), true
		switch i := slices.Index(cssLonghands[:], part); {
		case value == "inherit":
			kept = "it inherits its timing"
		case part == "":
			var read [len(cssLonghands)][]string
			if read, valid = readShorthand(d.Value); valid {
				lists = read
			} else if lists[cssName] == nil && strings.Contains(value, "(") {
				lists[cssName] = cssWords(strings.ReplaceAll(d.Value, ",", " "))
			}
		case i >= 0 && (value == "initial" || value == "unset" || value == ""):
			lists[i] = nil
		case i >= 0:
			list := cssSplit(d.Value, ",")
			if valid = !slices.ContainsFunc(list, func(word string) bool { return !fitsLonghand(i, word) }); valid {
				lists[i] = list
			}
		case part == "timeline" && value != "auto":
			kept = "it follows a timeline of its own, such as scrolling"
		case part == "composition" && value != "replace":
			kept = "it has an animation-composition"
		}
		if !valid && strings.Contains(value, "(") {
			kept = "its " + d.Name + " cannot be worked out"
		}
	}
	for n := range lists[cssName] {
		s := cssDefaults
		for i, list := range lists {
			if len(list) > 0 {
				if s[i] = list[n%len(list)]; i != cssName {
					s[i] = strings.ToLower(s[i])
				}
			}
		}
		all = append(all, s)
	}
	return all, kept
}

// times returns the duration and the delay in seconds, and the count, which may be infinite.
func (s *cssSettings) times() (duration, delay, count float64) {
	number := func(i int) float64 {
		q, _ := cssCalc(s[i], 0)
		return q.value
	}
	duration, delay, count = number(cssDuration), number(cssDelay), number(cssCount)
	if s[cssCount] == "infinite" {
		if count = 1; duration > 0 {
			count = math.Inf(1)
		}
	}
	return duration, delay, count
}

// backward reports whether an iteration plays from its last keyframe to its first.
func (s *cssSettings) backward(iteration float64) bool {
	return strings.HasSuffix(s[cssDirection], "reverse") != (strings.HasPrefix(s[cssDirection], "alternate") && math.Mod(iteration, 2) == 1)
}

func (s *cssSettings) fills(side string) bool { return s[cssFill] == side || s[cssFill] == "both" }

// inEffect returns the times between which the animation gives values.
func (s *cssSettings) inEffect() (start, end float64) {
	duration, start, count := s.times()
	if end = start + duration*count; s.fills("forwards") {
		end = math.Inf(1)
	}
	if s.fills("backwards") {
		start = 0
	}
	return start, end
}
